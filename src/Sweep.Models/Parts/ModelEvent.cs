using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models;

/// <summary>Gives a new value to a state or a parameter, named by its symbol.</summary>
internal readonly record struct Assignment(Expr Target, Expr Value);

/// <summary>A change at a time, on a schedule or on a condition. Its values are all taken before any is set.</summary>
internal sealed record ModelEvent(Place Place, IReadOnlyList<Assignment> Assignments)
{
    /// <summary>When it first fires, over initial values and parameters that no event sets.</summary>
    public Expr? Time { get; init; }

    /// <summary>The time between the firings of an <c>every</c> event.</summary>
    public Expr? Interval { get; init; }

    /// <summary>A <c>when</c> event fires as this turns true, and at the start if it is true there.</summary>
    public Expr? Condition { get; init; }

    /// <summary>Every formula that it reads.</summary>
    public IEnumerable<Expr> Formulas =>
        new[] { Time, Interval, Condition }.OfType<Expr>().Concat(Assignments.Select(assignment => assignment.Value));
}
