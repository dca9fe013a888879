using Sweep.Analysis.Effective;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Seasons;

/// <summary>The little that the periodic R0 works out for a scenario without integrating. Threads share it.</summary>
internal sealed class ScenarioCode
{
    // Errors in growth are judged beside this share of what the infected lose in a period, or beside 1 if that is less.
    private const double OffsetShare = 0.1;

    private readonly CycleProgram cycle;
    private readonly Slots inputs;
    private readonly Slots values;
    private readonly Slots guesses;
    private readonly Kernel start;
    private readonly Kernel guess;
    private readonly KernelProgram program;

    public ScenarioCode(
        CycleProgram cycle,
        IReadOnlyList<Expr> varied,
        Expr[] starts,
        Expr repeats,
        Expr duration,
        MatrixEntry[] f,
        MatrixEntry[] v)
    {
        this.cycle = cycle;
        var builder = new KernelBuilder(1);
        inputs = builder.Varying([.. varied, .. cycle.System.Inputs.Skip(varied.Count)]);
        values = builder.Results(starts.Length);
        guesses = builder.Results(2);
        start = builder.Add(values.Assign(starts), repeats);

        // The first weight only has to keep a huge R0 from making the equations stiff.
        var ratio = Expr.Sum(v.Select(entry => entry.Value)) / Expr.Sum(f.Select(entry => entry.Value));
        var loss = OffsetShare * duration * Expr.Sum(
            v.Where(entry => entry.Row == entry.Column).Select(entry => entry.Value));
        guess = builder.Add(guesses.Assign(cycle.System.AtStart([AtMostOne(ratio), AtMostOne(loss)])));
        program = builder.Build();
    }

    public Frame CreateFrame() => program.CreateFrame();

    /// <summary>Gives the cycle's values at t = 0, unless the scenario does not repeat or starts below zero.</summary>
    public Failure Start(Frame frame, double[] scenario, out double[] starts)
    {
        scenario.CopyTo(frame[inputs]);
        var repeats = start.Run(frame) != 0;
        starts = frame[values].ToArray();
        var rounding = HybridSystem.StartRounding * starts.Sum(Math.Abs);
        var isNegative = starts.Where((value, i) => cycle.IsNonNegative[i] && value < -rounding).Any();
        return !repeats ? Failure.NotPeriodic : isNegative ? Failure.NegativeInitialState : Failure.None;
    }

    /// <summary>
    /// A first weight, and the offset of <see cref="GrowthProgram.Follow"/>, from the rates at the section.
    /// </summary>
    public (double Weight, double Offset) Guess(Frame frame, double[] cycleInputs)
    {
        cycleInputs.CopyTo(frame[inputs]);
        guess.Run(frame);
        return (frame[guesses][0], frame[guesses][1]);
    }

    private static Expr AtMostOne(Expr value) => Expr.If((value > 0) & (value < 1), value, 1);
}
