using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Branches;

internal enum WaypointKind
{
    Regular,
    Fold,
    Hopf,

    /// <summary>Some states that are absent from the branch become able, or unable, to invade it.</summary>
    Invasion,

    /// <summary>
    /// The branch ends as some states vanish. The equations are singular there, and the stretch beside it is straight.
    /// </summary>
    Junction,
}

internal enum BranchEnd
{
    /// <summary>
    /// At a bound of the parameter, at a junction, where a state would turn negative, or far enough out.
    /// </summary>
    Reached,

    /// <summary>A state grows without bound as the parameter nears a limit.</summary>
    Unbounded,

    /// <summary>The parameter grows without bound.</summary>
    Endless,
    Closed,
    Lost,
}

/// <summary>A point of a branch: the states and then the parameter.</summary>
internal readonly record struct Waypoint(double[] Coordinates, WaypointKind Kind = WaypointKind.Regular)
{
    public double Parameter => Coordinates[^1];

    public bool IsJunction => Kind == WaypointKind.Junction;

    /// <summary>At an invasion, the irreducible block of states whose growth changes sign.</summary>
    public bool[]? Invaders { get; init; }
}

/// <summary>Where branches are traced: one scenario's equations, and the values of the parameter that matter.</summary>
/// <param name="System">The formulas.</param>
/// <param name="Equations">Their compiled form, loaded with the scenario.</param>
/// <param name="Range">The bounds of the parameter.</param>
/// <param name="ParameterScale">Its size, for when a branch starts where it is zero, or it may change sign.</param>
/// <param name="IsFar">Whether a branch need not be followed beyond this value of it.</param>
internal sealed record BranchSpace(
    EquilibriumSystem System,
    SteadyStateEquations Equations,
    Bounds Range,
    double ParameterScale,
    Func<double, bool> IsFar);
