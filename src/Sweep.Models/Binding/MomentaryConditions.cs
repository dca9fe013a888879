using Sweep.Models.Syntax;

namespace Sweep.Models.Binding;

/// <summary>Warns of a comparison such as <c>t == 500</c>, which is true for no length of time.</summary>
/// <param name="scope">The model's names.</param>
/// <param name="isInEvent">Whether it is an event's condition, where a state never equals a level either.</param>
internal sealed class MomentaryConditions(Scope scope, bool isInEvent)
{
    /// <summary>Each comparison is followed through so many definitions.</summary>
    private const int MaxDefinitions = 8;

    private int definitions;

    public static IEnumerable<Diagnostic> In(IEnumerable<Statement> statements, Scope scope) =>
        statements.SelectMany(statement => statement switch
        {
            { Event.Keyword: "when" } when Events.MomentOf(statement.Value, scope) is null =>
                In(statement.Value, scope, isInEvent: true, "compare with >= or <="),
            { Kind: StatementKind.Equation or StatementKind.Flow or StatementKind.Definition } =>
                In(statement.Value, scope, isInEvent: false, "for a sudden change, write an event such as at 500: …"),
            _ => [],
        });

    /// <summary>The same for a formula that an output follows through a whole run.</summary>
    public static IEnumerable<Diagnostic> InOutput(Formula formula, Scope scope) =>
        In(formula, scope, isInEvent: false, "for the value at one time, write it as in at(I, 500)");

    private static IEnumerable<Diagnostic> In(Formula formula, Scope scope, bool isInEvent, string advice) =>
        from comparison in formula.Parts().OfType<Chain>()
        where comparison.Operators is ["==" or "!="]
            && comparison.Operands.Any(new MomentaryConditions(scope, isInEvent).Glides)
        select comparison.Place.Diagnose(
            $"'{FormulaText.Of(comparison)}' changes only for an instant, so it does nothing", advice);

    /// <summary>Whether a formula moves without steps or level stretches.</summary>
    private bool Glides(Formula formula) => formula switch
    {
        Reference { Name: "t" } => true,
        Invocation { Name: "floor" or "ceil" or "steps" or "if" or "min" or "max" or "series" } => false,
        Chain { IsSum: false, IsProduct: false } or Prefixed { Operator: "not" } => false,
        Subscripted { AtStart: true } => false,
        Reference or Subscripted or Invocation { IsAtTime: true } when scope.Find(formula.Head) is { } named =>
            Glides(named),
        _ => formula.Children.Any(Glides),
    };

    private bool Glides(Declaration named) => named.Shape.IsState
        ? isInEvent && named.Lines.All.All(line => line.Statement.Value is not Literal { Value: 0 })
        : scope.Moves(named.Name) && definitions++ < MaxDefinitions && Glides(named.Lines.All[0].Statement.Value);
}
