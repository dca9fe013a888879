namespace Sweep.Analysis.Bifurcations;

/// <summary>What happens all along a curve in the plane of two parameters.</summary>
public enum PlaneCurveKind
{
    /// <summary>R0 is 1.</summary>
    Threshold,

    /// <summary>Two endemic equilibria meet and vanish.</summary>
    Fold,

    /// <summary>Oscillations about an endemic equilibrium begin or end.</summary>
    Hopf,
}

/// <summary>What happens at a special point of such a curve.</summary>
public enum CodimensionTwoKind
{
    /// <summary>The bifurcation at R0 = 1 turns from forward to backward, and a fold curve begins.</summary>
    DegenerateTranscritical,

    /// <summary>Two fold curves meet in a point.</summary>
    Cusp,

    /// <summary>A Hopf curve ends on a fold curve.</summary>
    BogdanovTakens,
}

/// <summary>An unbroken curve of bifurcations.</summary>
public sealed class PlaneCurve
{
    internal PlaneCurve(PlaneCurveKind kind, IReadOnlyList<PlanePoint> points, bool isLost)
    {
        Kind = kind;
        Points = points;
        IsLost = isLost;
    }

    /// <summary>What happens along it.</summary>
    public PlaneCurveKind Kind { get; }

    /// <summary>Its points in order, with the special ones among them.</summary>
    public IReadOnlyList<PlanePoint> Points { get; }

    /// <summary>Whether it could not be followed to one of its ends.</summary>
    public bool IsLost { get; }
}

/// <summary>A bifurcation at some values of the two parameters.</summary>
public sealed record PlanePoint
{
    internal PlanePoint()
    {
    }

    /// <summary>The value of the first parameter.</summary>
    public double Parameter { get; internal init; }

    /// <summary>The value of the second.</summary>
    public double With { get; internal init; }

    /// <summary>R0 at those values; NaN where it is undefined.</summary>
    public double R0 { get; internal init; }

    /// <summary>The sum of the infected states.</summary>
    public double Prevalence { get; internal init; }

    /// <summary>Each state but the tallies, by name.</summary>
    public IReadOnlyDictionary<string, double> State { get; internal init; } = new Dictionary<string, double>();

    /// <summary>On a Hopf curve, the first Lyapunov coefficient.</summary>
    public double? LyapunovCoefficient { get; internal init; }
}

/// <summary>A point that takes both parameters to reach.</summary>
public sealed class CodimensionTwoPoint
{
    internal CodimensionTwoPoint(CodimensionTwoKind kind, PlanePoint location)
    {
        Kind = kind;
        Location = location;
    }

    /// <summary>What happens there.</summary>
    public CodimensionTwoKind Kind { get; }

    /// <summary>Where it happens.</summary>
    public PlanePoint Location { get; }
}
