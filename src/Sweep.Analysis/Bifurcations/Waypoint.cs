namespace Sweep.Analysis.Bifurcations;

/// <summary>A point of a branch on its way into a diagram.</summary>
/// <param name="Coordinates">The states and then the parameter.</param>
/// <param name="Kind">The bifurcation there, if any.</param>
internal sealed record Waypoint(double[] Coordinates, BifurcationKind? Kind = null)
{
    public double Parameter => Coordinates[^1];

    /// <summary>Whether the branch ends here on another. The equations are singular there, and the stretch beside it is straight.</summary>
    public bool IsJunction { get; init; }

    public bool IsStable { get; init; }

    public double? Period { get; init; }
}
