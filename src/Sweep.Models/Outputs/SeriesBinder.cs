using Sweep.Models.Binding;
using Sweep.Models.Syntax;
using Sweep.Symbolic;

namespace Sweep.Models.Outputs;

/// <summary>
/// Binds a formula along a trajectory, which may use <c>Rt</c> and <c>increase</c> besides the model's names.
/// </summary>
internal sealed class SeriesBinder(Model model, IReadOnlySet<string> extraNames) : ScopeBinder(model.Scope)
{
    private const string IncreaseUsage = "increase(x), or increase(x, span)";

    /// <summary>Whether a part of a formula is <c>Rt</c> or <c>increase</c>, and no name of the model.</summary>
    public bool NeedsTrajectory(Formula part) => part switch
    {
        Reference { Name: "Rt" } => Scope.Find("Rt") is null && !Indices.Contains("Rt") && !extraNames.Contains("Rt"),
        Invocation { Name: "Rt" or "increase" } call => !Scope.IsInitialValue(call) && !Scope.IsPresentValue(call),
        _ => false,
    };

    protected override Expr BindName(Reference reference) => NeedsTrajectory(reference) ? BindRt(reference)
        : Scope.Find(reference.Name) is null && extraNames.Contains(reference.Name) ? Expr.Variable(reference.Name)
        : base.BindName(reference);

    protected override Expr BindCall(Invocation call) => !NeedsTrajectory(call) ? base.BindCall(call) : call switch
    {
        { Name: "Rt", Arguments: [] } => BindRt(call),
        { Name: "increase", Arguments.Count: 1 or 2 } => BindIncrease(call),
        _ => throw Functions.WrongArguments(call, call.Name == "Rt" ? "Rt" : IncreaseUsage),
    };

    private Expr BindRt(Formula written)
    {
        model.RequireInfection("Rt", written.Place);
        return Measure.Rt;
    }

    private Expr BindIncrease(Invocation call)
    {
        var inner = call.Arguments[0].Parts().Where(part => part.Head == "increase")
            .Concat(call.Arguments.Skip(1).SelectMany(span => span.Parts()));
        if (inner.FirstOrDefault(NeedsTrajectory) is { } nested)
        {
            throw nested.Place.Error($"'{nested.Head}' cannot be used at this place in 'increase'");
        }

        var rising = Bind(call.Arguments[0]);
        if (call.Arguments is not [_, var written])
        {
            return Expr.Apply(Op.Increase, rising, Expr.Zero);
        }

        var span = BindFixed(written, Values, "the span of 'increase'");
        return span.IsConstant && span.Value is not (> 0 and < double.PositiveInfinity)
            ? throw written.Place.Error("the span of 'increase' must be a finite number above 0")
            : Expr.Apply(Op.Increase, rising, span);
    }
}
