using Sweep.Models.Syntax;

namespace Sweep.Models.Binding;

/// <summary>
/// Warns of a comparison such as <c>t == 500</c>, which is true for no length of time and so does nothing.
/// </summary>
internal static class MomentaryConditions
{
    public static IEnumerable<Diagnostic> In(IEnumerable<Statement> statements, Scope scope) =>
        from statement in statements
        let isCondition = statement.Event?.Keyword == "when" && Events.MomentOf(statement.Value, scope) is null
        where isCondition || statement.Kind is StatementKind.Equation or StatementKind.Flow or StatementKind.Definition
        from comparison in statement.Value.Parts().OfType<Chain>()
        where comparison.Operators is ["==" or "!="]
        where comparison.Operands.Any(operand => Glides(operand, scope, isCondition, depth: 0))
        select comparison.Place.Diagnose(
            $"'{FormulaText.Of(comparison)}' changes only for an instant, so it does nothing",
            isCondition
                ? "compare with >= or <="
                : "for a sudden change, write an event such as at 500: S = S - doses");

    /// <summary>
    /// Whether a formula moves without steps. States count only in an event, where equality is never meant.
    /// </summary>
    private static bool Glides(Formula formula, Scope scope, bool countsStates, int depth)
    {
        const int MaxDefinitions = 3;
        return formula switch
        {
            Reference { Name: "t" } => true,
            Invocation { Name: "floor" or "ceil" or "steps" or "if" or "min" or "max" or "series" } => false,
            Chain { IsSum: false, IsProduct: false } or Prefixed { Operator: "not" } or Subscripted { AtStart: true } =>
                false,
            Reference or Subscripted or Invocation { IsAtTime: true } when scope.Find(formula.Head) is { } named =>
                named.Shape.IsState
                ? countsStates && named.Lines.All.All(line => line.Statement.Value is not Literal { Value: 0 })
                : depth < MaxDefinitions && scope.Moves(named.Name)
                    && Glides(named.Lines.All[0].Statement.Value, scope, countsStates, depth + 1),
            _ => formula.Children.Any(child => Glides(child, scope, countsStates, depth)),
        };
    }
}
