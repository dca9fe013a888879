using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Reproduction;

/// <summary>One thread's means to find the disease-free state, R0 and its thresholds.</summary>
internal sealed class ReproductionSolver(ReproductionProgram program)
{
    private readonly Frame frame = program.Program.CreateFrame();
    private readonly SpectralRadius radius = new(program.GenerationOrder);
    private readonly Dictionary<int, Frame> thresholdFrames = [];
    private Frame? iterationFrame;

    /// <summary>The values of the family's varied inputs, for the caller to set.</summary>
    public Span<double> Inputs => frame[program.Inputs];

    /// <summary>The result of the last <see cref="Solve"/>; NaN if that failed.</summary>
    public double R0 { get; private set; }

    /// <summary>
    /// Whether the last <see cref="Solve"/> found the disease-free state, even if R0 is undefined there.
    /// </summary>
    public bool HasDiseaseFreeState { get; private set; }

    /// <summary>Whether the free states' last steady values came from their formula.</summary>
    public bool HasSteadyFormula { get; private set; }

    /// <summary>Every state in the model's order, with the infected and the tallies at zero.</summary>
    public ReadOnlySpan<double> DiseaseFreeState => frame[program.State];

    /// <summary>The free states of the <see cref="DiseaseFreeSystem"/> alone.</summary>
    public ReadOnlySpan<double> Free => frame[program.Free];

    /// <summary>
    /// The name of the state that the last failure to find a disease-free state lies with, if there is one.
    /// </summary>
    public string? Culprit { get; private set; }

    public DiseaseFreeSettler Settler => field ??= new DiseaseFreeSettler(program);

    public GenerationMatrices Matrices => field ??= new GenerationMatrices(program.Matrices);

    private ScenarioBlock Scenario => field ??= new ScenarioBlock(Inputs.Length, resultCount: 1, capacity: 1);

    private ThresholdSearch Search => field ??= new ThresholdSearch(program.System.Infected.Count);

    public Failure Solve()
    {
        R0 = double.NaN;
        HasDiseaseFreeState = false;
        if (FindDiseaseFreeState() is var failure and not Failure.None)
        {
            return failure;
        }

        var value = program.Generate.Run(frame) == 0 ? Iterate()
            : program.GenerationOrder == 1 ? frame[program.Generation.First, 0]
            : radius.Of(frame[program.Generation]);
        if (value is not (>= 0 and < double.PositiveInfinity))
        {
            return SolveWithMatrices();
        }

        R0 = Math.Abs(value);
        HasDiseaseFreeState = true;
        return Failure.None;
    }

    /// <summary>The first stage of <see cref="Solve"/>, which settles the <see cref="Free"/> states.</summary>
    public Failure FindDiseaseFreeState()
    {
        HasSteadyFormula = program.PlaceAtSteadyState.Run(frame) != 0;
        if (HasSteadyFormula)
        {
            return Failure.None;
        }

        program.PlaceAtStart.Run(frame);
        var (outcome, culprit) = Settler.Settle(Inputs, frame[program.Free]);
        Culprit = culprit < 0 ? null : program.System.Free[culprit].Name;
        return outcome switch
        {
            Settling.Steady => Failure.None,
            Settling.Poised => Failure.UnstableDiseaseFreeState,
            Settling.Never => Failure.NoDiseaseFreeState,
            _ => Failure.DiseaseFreeStateNotFound,
        };
    }

    /// <summary>Solves with one input moved, and puts that input back.</summary>
    public Failure SolveAt(int input, double value)
    {
        ref var slot = ref frame[program.Inputs[input], 0];
        var present = slot;
        slot = value;
        var failure = Solve();
        slot = present;
        return failure;
    }

    /// <summary>NaN where R0 is undefined.</summary>
    public double R0At(int input, double value) => SolveAt(input, value) == Failure.None ? R0 : double.NaN;

    /// <summary>
    /// The value of an input, nearest its present one, at which R0 = 1; NaN if there is none in the range.
    /// </summary>
    public Failure Threshold(int input, double minimum, double maximum, out double value)
    {
        var failure = Solve();
        if (!program.RelevantInputs.Contains(input))
        {
            value = ThresholdSearch.IsOne(R0) ? Inputs[input] : double.NaN;
            return failure;
        }

        value = Search.Nearest(moved => R0At(input, moved), Inputs[input], R0, minimum, maximum);
        return double.IsNaN(value) ? failure : Failure.None;
    }

    /// <summary>Every value in the input's declared range at which R0 = 1, rising.</summary>
    public double[] Thresholds(int input)
    {
        if (!program.RelevantInputs.Contains(input))
        {
            return [];
        }

        var range = program.Family.Model.Inputs.Get(program.Family.Varied[input].Name);
        return (range.Minimum < 0 ? double.NaN : ThresholdByFormula(input)) switch
        {
            double.NaN => Search.All(moved => R0At(input, moved), Inputs[input], range.Minimum, range.Maximum),
            ThresholdFormula.NoRoot => [],
            var root => [root],
        };
    }

    /// <summary>Where the free states start from, before they settle.</summary>
    public void GetStart(Span<double> start)
    {
        Span<double> settled = stackalloc double[start.Length];
        Free.CopyTo(settled);
        program.PlaceAtStart.Run(frame);
        Free.CopyTo(start);
        settled.CopyTo(frame[program.Free]);
    }

    /// <summary>
    /// The one value in its range at which R0 = 1, or <see cref="ThresholdFormula.NoRoot"/>. It is NaN unless the
    /// formula tells every positive root, which also shows that R0 only rises or only falls.
    /// </summary>
    public double ThresholdByFormula(int input)
    {
        if (program.ThresholdOf(input) is not { } formula)
        {
            return double.NaN;
        }

        if (!thresholdFrames.TryGetValue(input, out var own))
        {
            own = formula.CreateFrame();
            thresholdFrames[input] = own;
        }

        Scenario.Reset(1);
        for (var i = 0; i < Inputs.Length; i++)
        {
            Scenario.Input(i)[0] = Inputs[i];
        }

        formula.Run(own, Scenario, 0, Scenario.Result(0));
        return Scenario.Result(0)[0];
    }

    private double Iterate()
    {
        if (program.Iteration is not { } iteration)
        {
            return double.NaN;
        }

        iterationFrame ??= iteration.CreateFrame();
        Inputs.CopyTo(iterationFrame[iteration.Inputs]);
        Free.CopyTo(iterationFrame[iteration.Free]);
        iteration.Run(iterationFrame, 1);
        return iterationFrame[iteration.Radius, 0];
    }

    // Hosts may die out while their vectors remain.
    private bool HasDiedOut()
    {
        var start = new double[Free.Length];
        GetStart(start);
        return !DiseaseFreeState.ContainsAnyExcept(0) || start.Zip(Free.ToArray()).Any(state => state is ( > 0, 0));
    }

    private Failure SolveWithMatrices()
    {
        for (var i = 0; i < DiseaseFreeState.Length; i++)
        {
            if (DiseaseFreeState[i] < 0)
            {
                Culprit = program.Family.Model.States[i].Name;
                return Failure.NoDiseaseFreeState;
            }
        }

        var failure = Matrices.Solve(Inputs, Free);
        Culprit = Matrices.Unsteady?.Name;

        // A population that dies out leaves I/N undefined: there is nobody left to be free of disease.
        if (failure == Failure.NotANumber && HasDiedOut())
        {
            return Failure.NoDiseaseFreeState;
        }

        R0 = Matrices.Radius;
        HasDiseaseFreeState = Culprit is null;
        return failure;
    }
}
