using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Seasons;

/// <summary>Code that integrates a system from time 0 to 1 and takes some measures. Threads share it.</summary>
internal sealed class PassProgram(HybridSystem system, Measure[] measures, double tolerance, int lanes)
{
    // Enough for daily switches over decades. A search meets absurd values on its way, and must not linger there.
    private const int MaxSteps = 200_000;

    // A power of a sine up to this one is still a broad wave, which error control cannot overlook.
    private const int MaxBroadPower = 4;
    private const int MinStepsForWaves = 8;

    private readonly Lazy<TrajectoryProgram> compiled = new(() => new TrajectoryProgram(
        system,
        PlanFor(system, tolerance),
        measures.Select((measure, column) => new MeasureColumn(measure, column)),
        measures.Length,
        lanes));

    public int InputCount => system.Inputs.Count;

    public int ResultCount => measures.Length;

    public IMeasurer CreateMeasurer() => compiled.Value.CreateMeasurer();

    private static TrajectoryPlan PlanFor(HybridSystem system, double tolerance)
    {
        Expr[] rates = [.. system.States.Select(state => state.Rate)];
        var timed = ExprGraph.Dependents(rates, Expr.Time.Equals);
        bool CanMakePulse(Expr node) => node.Op switch
        {
            Op.Exp or Op.Tanh or Op.Tan or Op.Atan => true,
            Op.Power => !(node[1].Value is > 0 and <= MaxBroadPower),
            Op.Divide => timed.Contains(node[1]),
            _ => false,
        };

        var plan = new TrajectoryPlan(1, new SolverOptions { RelativeTolerance = tolerance }) { MaxSteps = MaxSteps };
        return timed.Any(CanMakePulse) ? plan : plan with { MinStepsIfForced = MinStepsForWaves };
    }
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
