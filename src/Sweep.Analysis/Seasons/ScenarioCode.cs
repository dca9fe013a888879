using Sweep.Analysis.Effective;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Seasons;

/// <summary>What the rates at the section suggest for a search. None of it decides the answer.</summary>
/// <param name="Weight">The first weight of new infections to try.</param>
/// <param name="Offset">A growth so small that errors need not be small beside anything less.</param>
/// <param name="WarmUp">The share of a period in which the infected forget how their cases began.</param>
internal sealed record Guess(double Weight, double Offset, double WarmUp);

/// <summary>The start and the first guesses of a periodic R0, which need no integrating. Threads share it.</summary>
internal sealed class ScenarioCode
{
    // Errors in growth are judged beside this share of what the infected lose in a period, or beside 1 if that is less.
    private const double OffsetShare = 0.1;

    // The warm-up lasts this many times the usual stay in an infected state, or this share of a period if that is less.
    private const double WarmUpStays = 4;
    private const double MaxWarmUp = 0.25;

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
        guesses = builder.Results(3);
        start = builder.Add(values.Assign(starts), repeats);

        // The first weight only has to keep a huge R0 from making the equations stiff.
        var ratio = Expr.Sum(v.Select(entry => entry.Value)) / Expr.Sum(f.Select(entry => entry.Value));
        Expr[] exits = [.. v.Where(entry => entry.Row == entry.Column).Select(entry => entry.Value)];
        var loss = duration * Expr.Sum(exits);
        var warmUp = exits.Length < 2 ? 0 : AtMost(WarmUpStays * exits.Length / loss, MaxWarmUp);
        guess = builder.Add(
            guesses.Assign(cycle.System.AtStart([AtMost(ratio, 1), AtMost(OffsetShare * loss, 1), warmUp])));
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

    public Guess Guess(Frame frame, double[] cycleInputs)
    {
        cycleInputs.CopyTo(frame[inputs]);
        guess.Run(frame);
        return new Guess(frame[guesses][0], frame[guesses][1], frame[guesses][2]);
    }

    private static Expr AtMost(Expr value, double limit) => Expr.If((value > 0) & (value < limit), value, limit);
}
