using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Syntax;

/// <summary>The functions that any formula may call.</summary>
internal static class Functions
{
    private static readonly Dictionary<string, Op> OfOneArgument = new()
    {
        ["exp"] = Op.Exp,
        ["log"] = Op.Log,
        ["sqrt"] = Op.Sqrt,
        ["abs"] = Op.Abs,
        ["sin"] = Op.Sin,
        ["cos"] = Op.Cos,
        ["tanh"] = Op.Tanh,
    };

    public static IReadOnlyList<string> Names { get; } = [.. OfOneArgument.Keys, "min", "max", "if", "pi"];

    public static bool Contains(string name) => Names.Contains(name);

    public static bool Accepts(Invocation call) => call.Name switch
    {
        "pi" => call.Arguments.Count == 0,
        "if" => call.Arguments.Count == 3,
        "min" or "max" => call.Arguments.Count >= 2,
        _ => call.Arguments.Count == 1 && OfOneArgument.ContainsKey(call.Name),
    };

    public static Expr Apply(string name, Expr[] arguments) => name switch
    {
        "pi" => Math.PI,
        "if" => Expr.Apply(Op.If, arguments),
        "min" => arguments.Aggregate(Expr.Min),
        "max" => arguments.Aggregate(Expr.Max),
        _ => Expr.Apply(OfOneArgument[name], arguments),
    };

    public static string Usage(string name) => name switch
    {
        "pi" => "pi()",
        "if" => "if(condition, then, otherwise)",
        "min" or "max" => name + "(a, b)",
        _ => name + "(x)",
    };

    public static InputException WrongArguments(Invocation call, string usage) =>
        call.Place.Error(
            $"'{call.Name}' does not take {Spelling.Count(call.Arguments.Count, "argument")}", "write " + usage);
}
