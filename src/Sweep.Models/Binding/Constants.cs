using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>Evaluates formulas of numbers alone, such as <c>1/28</c>.</summary>
internal sealed class Constants : Binder
{
    private static readonly Constants Instance = new();

    public static double Parse(string text, Place start) => Evaluate(FormulaParser.Parse(text, start));

    public static double Evaluate(Formula formula)
    {
        var value = Instance.Bind(formula).Value;

        // Adding zero turns -0 into 0, which would otherwise be printed with its sign.
        return double.IsFinite(value) ? value + 0 : throw formula.Place.Error("this is not a finite number");
    }

    protected override Expr BindName(Reference reference) =>
        throw reference.Place.Error(
            $"expected a number, not {Spelling.Quote(reference.Name)}",
            "write a number or a formula of numbers, such as 1/28");

    protected override Expr BindCall(Invocation call) => throw NotAFunction(call, Functions.Names);
}
