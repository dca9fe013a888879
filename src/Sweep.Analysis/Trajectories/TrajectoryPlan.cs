using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>How far and by what method scenarios are integrated, and what their trajectories are set against.</summary>
internal sealed record TrajectoryPlan(double Until, SolverOptions Solver)
{
    public Observations? Data { get; init; }

    /// <summary>The most steps that an adaptive method may try in one scenario.</summary>
    public int MaxSteps { get; init; } = SolverOptions.MaxSteps;

    /// <summary>Error control cannot see a pulse in time that falls between the stages of a long step.</summary>
    public int MinStepsIfForced { get; init; } = 200;

    public SeriesRequest? Series { get; init; }

    /// <summary>
    /// Whether each value of the series is a result of its own, and not one of many behind a statistic.
    /// </summary>
    public bool ShowsSeries { get; init; }
}

/// <summary>Data columns at times that never fall, from 0 on. A missing observation is NaN.</summary>
internal sealed record Observations(double[] Times, IReadOnlyDictionary<string, double[]> Columns);

/// <summary>Formulas of states, parameters and time, to be read at each of some rising times within the run.</summary>
internal sealed record SeriesRequest(IReadOnlyList<Expr> Formulas, double[] Times)
{
    public int ColumnCount => Formulas.Count * Times.Length;
}
