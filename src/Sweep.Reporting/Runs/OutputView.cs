using Sweep.Models.Outputs;
using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>An output of a run with its statistics, and what kind of thing it is to a reader.</summary>
/// <param name="Output">Its definition.</param>
/// <param name="Formula">Its formula as it was written.</param>
/// <param name="Summary">Its statistics over all scenarios.</param>
/// <param name="Unit">What one row of the run is called: a scenario or a draw.</param>
internal sealed record OutputView(Output Output, string Formula, OutputSummary Summary, string Unit)
{
    public string Name => Output.Name;

    public string Title => Name switch
    {
        "outcome" when IsOutcome => "The outcome, by the stable equilibria",
        "R0" when Output.SoleMeasure is { Kind: MeasureKind.R0, Among.Count: 0 } => "R0, the basic reproduction number",
        _ when Formula == Name || Formula.StartsWith(Name + "(", StringComparison.Ordinal) => Formula,
        _ => IsCondition ? $"{Name}: {Formula}" : $"{Name} = {Formula}",
    };

    public bool IsR0 => Output.SoleMeasure?.Kind == MeasureKind.R0;

    public bool IsCriticalR0 => Output.SoleMeasure?.Kind == MeasureKind.CriticalR0;

    public bool IsOutcome => Output.SoleMeasure?.Kind == MeasureKind.Outcome;

    public bool IsRegime => Output.SoleMeasure?.Kind == MeasureKind.Regime;

    public bool IsCondition => Output.IsCondition;

    /// <summary>
    /// Whether it is an error against the data and nothing else, so that its least value is the best fit.
    /// </summary>
    public bool IsMisfit { get; private init; }

    /// <summary>What must stand beside any statistic of this output; empty if nothing failed.</summary>
    public string LeftOut => LeftOutOf(Summary.Failed);

    public static List<OutputView> Of(RunResults results)
    {
        var study = results.Study;
        var outputs = study.Outputs.ToDictionary(output => output.Name);
        return [.. results.Outputs.Select(summary =>
            new OutputView(outputs[summary.Name], study.OutputTexts[summary.Name], summary, UnitOf(results))
            {
                IsMisfit = study.Misfits.Contains(outputs[summary.Name]),
            })];
    }

    public static string UnitOf(RunResults results) => results.Study.Sampling is null ? "scenario" : "draw";

    /// <summary>The statistics of the misfit whose least value is the best fit, if the study has one.</summary>
    public static NumericSummary? Fit(RunResults results) =>
        results.Study.Misfits is [var first, ..]
            ? results.Outputs.First(summary => summary.Name == first.Name).Numbers
            : null;

    public string LeftOutOf(long failed) => failed == 0 ? "" : $"{Wording.Count(failed, "failed " + Unit)} left out";

    public string Text(double value) => value switch
    {
        double.NaN => "missing",
        _ when Output.Categories.Count > 0 => Output.Categories[(int)value],
        _ => IsR0 || IsCriticalR0 ? Wording.NearOne(value) : Wording.Number(value),
    };
}
