namespace Sweep.Analysis.Bifurcations;

/// <summary>What happens at a bifurcation.</summary>
public enum BifurcationKind
{
    /// <summary>Two branches cross: infection, or one more strain of it, becomes able to invade.</summary>
    Transcritical,

    /// <summary>The branch turns back.</summary>
    Fold,

    /// <summary>A pair of complex eigenvalues crosses the imaginary axis, and oscillations begin or end.</summary>
    Hopf,
}

/// <summary>A point of a branch where the number or the stability of equilibria changes.</summary>
public sealed class BifurcationPoint
{
    internal BifurcationPoint(BifurcationKind kind, BranchPoint equilibrium, double? period = null)
    {
        Kind = kind;
        Equilibrium = equilibrium;
        Period = period;
    }

    /// <summary>What happens there.</summary>
    public BifurcationKind Kind { get; }

    /// <summary>Where it happens.</summary>
    public BranchPoint Equilibrium { get; }

    /// <summary>At a Hopf point, the period of the oscillations that are born there.</summary>
    public double? Period { get; }

    /// <summary>
    /// At a Hopf point, the first Lyapunov coefficient: negative if it is supercritical, and positive if subcritical.
    /// </summary>
    public double? LyapunovCoefficient { get; internal init; }

    /// <summary>
    /// At a Hopf point, whether the cycles that are born there attract; null if the coefficient is zero to rounding.
    /// </summary>
    public bool? AreCyclesStable { get; internal init; }
}
