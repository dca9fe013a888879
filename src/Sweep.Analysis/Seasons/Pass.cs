using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Seasons;

/// <summary>Code that integrates a system from time 0 to 1 and takes some measures. Threads share it.</summary>
internal sealed class PassProgram(HybridSystem system, Measure[] measures, double tolerance, int lanes)
{
    // Enough for daily switches over decades. A search meets absurd values on its way, and must not linger there.
    private const int MaxSteps = 200_000;

    private readonly Lazy<TrajectoryProgram> compiled = new(() => new TrajectoryProgram(
        system,
        new TrajectoryPlan(1, new SolverOptions { RelativeTolerance = tolerance }) { MaxSteps = MaxSteps },
        measures.Select((measure, column) => new MeasureColumn(measure, column)),
        measures.Length,
        lanes));

    public int InputCount => system.Inputs.Count;

    public int ResultCount => measures.Length;

    public IMeasurer CreateMeasurer() => compiled.Value.CreateMeasurer();
}

/// <summary>One integration that a search asks for. A <see cref="PassRunner"/> fills in its results.</summary>
internal sealed class Pass(PassProgram program, double[] inputs)
{
    public PassProgram Program => program;

    public double[] Inputs => inputs;

    public double[] Results { get; } = new double[program.ResultCount];

    public Failure Failure { get; set; }

    public static Failure FirstFailure(Pass[] passes) =>
        Array.Find(passes, pass => pass.Failure != Failure.None)?.Failure ?? Failure.None;
}
