namespace Sweep.Analysis.Bifurcations;

/// <summary>Whether infection is present along a branch.</summary>
public enum BranchKind
{
    /// <summary>Every infected state is zero.</summary>
    DiseaseFree,

    /// <summary>Some infected state is positive.</summary>
    Endemic,
}

/// <summary>An unbroken curve of equilibria.</summary>
public sealed class Branch
{
    internal Branch(BranchKind kind, IReadOnlyList<BranchPoint> points)
    {
        Kind = kind;
        Points = points;
    }

    /// <summary>Whether infection is present along it.</summary>
    public BranchKind Kind { get; }

    /// <summary>Its equilibria in order along the curve, with its bifurcations among them.</summary>
    public IReadOnlyList<BranchPoint> Points { get; }
}

/// <summary>An equilibrium on a branch.</summary>
public sealed record BranchPoint
{
    internal BranchPoint()
    {
    }

    /// <summary>The value of the parameter that moves.</summary>
    public double Parameter { get; internal init; }

    /// <summary>R0 at that value; NaN where it is undefined.</summary>
    public double R0 { get; internal init; }

    /// <summary>The sum of the infected states.</summary>
    public double Prevalence { get; internal init; }

    /// <summary>Each state but the tallies, by name, in the order of their equations.</summary>
    public IReadOnlyDictionary<string, double> State { get; internal init; } = new Dictionary<string, double>();

    /// <summary>
    /// Whether every eigenvalue has a negative real part. That is false at a bifurcation, so the stretch between two
    /// neighbouring points is stable if either of them is.
    /// </summary>
    public bool IsStable { get; internal init; }
}
