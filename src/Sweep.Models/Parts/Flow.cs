using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models;

/// <summary>
/// A movement between states. One without <paramref name="From"/> is a birth, one without <paramref name="To"/> a
/// death.
/// </summary>
internal sealed record Flow(State? From, State? To, Expr Rate, Place Place)
{
    /// <summary>Whether it brings new infections.</summary>
    public bool IsInfection { get; init; }

    /// <summary>Its rate as it was written, with any indices; null where it comes from matching terms.</summary>
    public Formula? Written { get; init; }
}
