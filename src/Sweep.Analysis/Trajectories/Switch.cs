using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// A surface on which a formula jumps or has a kink, at times that only the trajectory can tell. Within a step the
/// formulas use <see cref="Side"/> and not the gap, so they are smooth. The step is cut where the gap changes sign.
/// </summary>
/// <param name="Gap">What is zero on the surface.</param>
/// <param name="Side">The variable that holds the gap's sign: −1, 0 or 1.</param>
internal sealed record Switch(Expr Gap, Expr Side)
{
    /// <summary>
    /// For <c>floor(x)</c>, the variable that holds the whole number nearest to x. The gap is x less that.
    /// </summary>
    public Expr? Level { get; init; }

    /// <summary>Whether its side is 0 for a moment at each crossing, so that an event on an equality fires.</summary>
    public bool PausesAtZero { get; init; }

    /// <summary>Which derivative of the gap by time its own side changes first: 1, 2, or 0 for neither.</summary>
    public int Order { get; init; }

    /// <summary>Whether the equations know how to slide along it.</summary>
    public bool CanSlide { get; init; }

    /// <summary>The variable that is 1 while the trajectory slides along it.</summary>
    public Expr IsSliding => Expr.Variable(Side.Name + " slides");

    /// <summary>While it slides, the share of the time that is spent on the positive side.</summary>
    public Expr Share { get; init; } = 0.5;

    /// <summary>The variables that hold still within a step.</summary>
    public Expr[] Held => Level is null ? [Side, IsSliding] : [Side, IsSliding, Level];
}
