using System.Security.Cryptography;
using Sweep.Analysis;
using Sweep.Analysis.Checks;
using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Studies.Definition;
using Sweep.Studies.Tables;
using Sweep.Symbolic;

namespace Sweep.Fitting.Definition;

/// <summary>How observations scatter about the model. A fit's file spells these in lower case.</summary>
internal enum NoiseKind
{
    /// <summary>The column is only set against the model, by <c>mape</c> or <c>rmse</c>.</summary>
    None,
    Poisson,
    NegBin,
    Normal,
    LogNormal,
}

/// <summary>A column of the data and the formula that it measures.</summary>
/// <param name="Column">The column's name.</param>
/// <param name="Kind">The noise of observing it.</param>
/// <param name="Mean">The formula: the mean of an observation, or under lognormal noise its median.</param>
/// <param name="Noise">The noise's second argument, k or sd.</param>
internal sealed record Comparison(string Column, NoiseKind Kind, Expr Mean, Expr Noise)
{
    public bool IsCount => Kind is NoiseKind.Poisson or NoiseKind.NegBin;

    public IEnumerable<Expr> Formulas => [Mean, Noise];
}

/// <summary>What <c>minimize</c> and <c>require</c> ask for. Each is named by its text.</summary>
internal sealed record Goal(Output Objective, Output? Condition);

/// <summary>What <c>[posterior]</c> asks for.</summary>
internal sealed record PosteriorPlan(int Draws, long Seed);

/// <summary>A checked fit: a model, the inputs that are free, and the data or the goal that decide them.</summary>
internal sealed class FitDefinition(StudyDocument document)
{
    public StudyDocument Document => document;

    public Model Model => document.Model;

    /// <summary>The fixed values of <c>[set]</c> and <c>--set</c>.</summary>
    public required IReadOnlyDictionary<string, double> Set { get; init; }

    public required IReadOnlyList<FreeInput> Free { get; init; }

    /// <summary>The columns of <c>[observe]</c>, or else those of the misfits that are minimised.</summary>
    public required IReadOnlyList<Comparison> Comparisons { get; init; }

    /// <summary>Present exactly when there is no likelihood.</summary>
    public required Goal? Goal { get; init; }

    public required IReadOnlyList<Output> Outputs { get; init; }

    public required StudyData? Data { get; init; }

    /// <summary>The end of the forecast and of the outputs' run; null if nothing needs one.</summary>
    public required double? Until { get; init; }

    public required SolverOptions Solver { get; init; }

    /// <summary>The number of starts, if the user chose it.</summary>
    public required int? Starts { get; init; }

    public required long Seed { get; init; }

    public required PosteriorPlan? Posterior { get; init; }

    /// <summary>The names of all that is estimated: the free inputs, and then the outputs.</summary>
    public IReadOnlyList<string> Names =>
        field ??= [.. Free.Select(input => input.Name), .. Outputs.Select(output => output.Name)];

    public ModelFamily Family => field ??= new ModelFamily(Model, Set, [.. Free.Select(input => input.Name)]);

    /// <summary>The observations, comparison by comparison, as rows of the data.</summary>
    public IReadOnlyList<int[]> ObservedRows => field ??=
    [
        .. Comparisons.Select(comparison => Observed(comparison).Index()
            .Where(cell => !double.IsNaN(cell.Item)).Select(cell => cell.Index).ToArray()),
    ];

    public int ObservationCount => ObservedRows.Sum(rows => rows.Length);

    /// <summary>The likely slips in the model and in the reading of the data.</summary>
    public IReadOnlyList<Diagnostic> Warnings => field ??=
    [
        .. ModelChecks.Warnings(Model, Set, ExprGraph.Variables(Formulas).Select(variable => variable.Name)),
        .. AllOutputs.Distinct().SelectMany(output => output.Warnings),
        .. Data?.Warnings ?? [],
    ];

    /// <summary>Whether a result rests on which states are infected, as R0 and Rt do.</summary>
    public bool UsesInfection => ExprGraph.Variables(Formulas).Contains(Measure.Rt)
        || AllOutputs.Any(output => output.Measures.Any(measure => !measure.NeedsTrajectory));

    public string Fingerprint => Convert.ToHexStringLower(SHA256.HashData(document.Package.ToBytes()));

    /// <summary>The outputs, and those of the goal.</summary>
    public IEnumerable<Output> AllOutputs =>
        Outputs.Concat(new[] { Goal?.Objective, Goal?.Condition }.OfType<Output>());

    private IEnumerable<Expr> Formulas =>
    [
        .. Comparisons.SelectMany(comparison => comparison.Formulas),
        .. AllOutputs.Select(output => output.Formula),
        .. AllOutputs.SelectMany(output => output.Measures).SelectMany(measure => new[] { measure.Of, measure.Time }),
    ];

    public double[] Observed(Comparison comparison) => Data!.Observations.Columns[comparison.Column];

    /// <summary>The output that an index into <see cref="Names"/> stands for; null for an input.</summary>
    public Output? OutputAt(int quantity) => quantity < Free.Count ? null : Outputs[quantity - Free.Count];

    /// <summary>All that the results depend on. Comments, layout and the names of files are not among it.</summary>
    public IEnumerable<object?> Meaning() =>
    [
        .. StudyMeaning.PartsOf(Model, Set, [.. Free.Select(input => input.Name)]),
        .. Free.Select(input => (object)(input.Name, input.From, input.To, input.IsLog, input.Prior.ToString())),
        .. Comparisons,
        .. AllOutputs.SelectMany(output => output.Measures.Append<object>((output.Name, output.Formula))),
        .. (Data?.Observations.Times ?? []).Cast<object>(),
        .. Data?.Observations.Columns.Values.SelectMany(values => values.Cast<object>()) ?? [],
        (Outputs.Count, Data?.Start, Until, Solver, Starts, Seed, Posterior),
    ];
}
