using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// The periodic R0 and all that goes with it, for a family with nothing varied, as an analysis gives it.
/// </summary>
internal sealed class PeriodicSurvey
{
    /// <summary>Why a model with a period is given no equilibria.</summary>
    public const string NoEquilibria =
        "The model has a period, so its solutions settle on cycles and no equilibria are sought.";

    // Each elasticity finds R0 eight times, and each threshold dozens of times.
    private const int MaxElasticities = 64;
    private const int MaxThresholds = 16;

    // The most states whose cycle is described.
    private const int MaxDescribed = 4;

    // Elasticities that agree to this many decimals keep the model's order.
    private const int RankedDecimals = 7;

    // A state whose highest and lowest values are within this share of each other stands still.
    private const double Level = 1e-7;

    private readonly ModelFamily family;
    private readonly Parameter[] moved;
    private readonly double[] values;
    private readonly PeriodicSolver solver;
    private readonly PassRunner runner = new();
    private readonly Answer r0 = new();
    private readonly CancellationToken cancellation;

    public PeriodicSurvey(ModelFamily family, CancellationToken cancellation)
    {
        this.family = family;
        this.cancellation = cancellation;
        var model = family.Model;
        moved = [.. (model.Parameters.Count <= MaxElasticities ? model.Parameters : model.PlainParameters)
            .Take(MaxElasticities)];
        values = Array.ConvertAll(family.Bind([.. moved.Select(parameter => parameter.Symbol)]), value => value.Value);
        solver = new PeriodicSolver(new PeriodicProgram(
            family.AlsoVarying(moved.Select(parameter => parameter.Name)),
            [],
            PeriodicProgram.FineTolerance,
            Lanes.Default));
        runner.Run(solver.R0(values, r0), cancellation);
    }

    public Failure Failure => r0.Failure;

    public double? R0 => Number(r0.Value);

    public string? Reason => Failure switch
    {
        Failure.None => null,
        Failure.NoDiseaseFreeState when r0.Cycle is not null =>
            "there is no disease-free solution, because infection enters even when nobody is infected",
        Failure.NoDiseaseFreeState =>
            "there is no periodic disease-free solution, because without infection the population dies out, "
                + "grows without bound or falls below zero",
        Failure.PeriodicSolutionNotFound =>
            "without infection the model does not settle on a solution with its period; "
                + "it may repeat only after several",
        Failure.SingularTransitions => "V is singular, because some of the infected never recover or die",
        Failure.UnstableTransitions =>
            "V is not an M-matrix, because the infected multiply even without new infections, "
                + "or one infected state lowers another",
        Failure.NegativeInfections =>
            "F has a negative entry, because at some time in the period new infections fall as the infected rise",
        Failure.NotANumber => "F or V is not a finite number along the disease-free solution",
        Failure.PeriodicR0NotFound => "the search for the periodic R0 did not converge",
        _ => $"a period could not be integrated ({Failure.Reason()})",
    };

    public IEnumerable<string> Notes()
    {
        var period = Spelling.Number(family.Bind(family.Model.Period!).Value);
        if (Failure == Failure.None)
        {
            yield return $"R0 is the periodic one, about the disease-free solution that repeats every {period}.";
        }

        if (r0.Cycle is { } cycle && solver.Program.Cycle.StateCount is > 0 and <= MaxDescribed)
        {
            yield return $"Without infection, {string.Join("; ", Ranges(cycle))}.";
        }

        if (Failure == Failure.None && moved.Length < family.Model.Parameters.Count)
        {
            yield return $"The model is large, so only {Spelling.Count(moved.Length, "parameter")} without "
                + "an index are listed. A study's elasticity(p) and threshold(p) give any other.";
        }
    }

    /// <summary>The parameters, by falling size of their elasticities.</summary>
    public IReadOnlyList<ParameterEffect> Effects()
    {
        var effects = moved
            .Select((parameter, i) => new Effect(i, new(solver, i, family.Model.Inputs.Get(parameter.Name))))
            .ToList();
        Run(effects.Select(effect => effect.Searches.Elasticity(values, r0, effect.Elasticity)));
        effects = [.. effects.OrderByDescending(effect =>
            Math.Round(Math.Abs(effect.Elasticity.Value), RankedDecimals))];
        var sought = Failure == Failure.None ? MaxThresholds : 0;
        Run(effects.Take(sought).Select(effect => effect.Searches.Threshold(values, r0, effect.Threshold)));
        return [.. effects.Select((effect, rank) => new ParameterEffect
        {
            Name = moved[effect.Index].Name,
            Value = values[effect.Index],
            Elasticity = Number(effect.Elasticity.Value),
            Threshold = Number(effect.Threshold.Value),
            IsThresholdSkipped = Failure == Failure.None && rank >= sought,
        })];
    }

    private static double? Number(double value) => double.IsFinite(value) ? value + 0.0 : null;

    private void Run(IEnumerable<IEnumerable<Pass[]>> searches) =>
        runner.Run(PassRunner.Together(searches, solver.Program.MaxAtOnce), cancellation);

    private IEnumerable<string> Ranges(double[] inputs)
    {
        var cycle = solver.Program.Cycle;
        var states = cycle.Symbols[..cycle.StateCount];
        Measure[] peaks = [.. states
            .SelectMany(state => new[] { -state, state })
            .Select(x => new Measure(MeasureKind.Peak) { Of = x })];
        var pass = new Pass(new PassProgram(cycle.System, peaks, PeriodicProgram.Tolerance, 1), inputs);
        runner.Run([[pass]], cancellation);
        string Text(double value) => (value + 0.0).ToString("G6", System.Globalization.CultureInfo.InvariantCulture);
        return states.Zip(pass.Results.Chunk(2), (state, ends) => ends[1] + ends[0] <= Level * Math.Abs(ends[1])
            ? $"{state.Name} stays at {Text(ends[1])}"
            : $"{state.Name} cycles between {Text(-ends[0])} and {Text(ends[1])}");
    }

    private sealed record Effect(int Index, PeriodicEffects Searches)
    {
        public Answer Elasticity { get; } = new();

        public Answer Threshold { get; } = new();
    }
}
