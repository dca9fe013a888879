using Sweep.Models.Text;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>What a run has gathered for the sensitivities of one numeric output.</summary>
/// <param name="Sample">Its values in the draws that are ranked.</param>
/// <param name="FailedInSample">How many of those failed.</param>
/// <param name="Indices">
/// For each input, the Sobol sums and the draws that they leave out; empty without indices.
/// </param>
internal sealed record SensitivityData(double[] Sample, long FailedInSample, (SobolSums Sums, long Failed)[] Indices)
{
    /// <summary>The evaluations that the indices took beyond the rows, and how many of them failed.</summary>
    public (long Count, long Failed) Extra { get; init; }
}

/// <summary>Finds PRCC and Sobol indices, and says what qualifies them.</summary>
internal sealed class SensitivityAnalysis(Study study)
{
    /// <summary>The normal quantile of 95% bounds.</summary>
    private const double BoundInStandardErrors = 1.959963984540054;

    /// <summary>
    /// An output whose range is this small a part of its size varies by rounding alone, as a total does.
    /// </summary>
    private const double RoundingNoise = 1e-13;

    /// <summary>
    /// Failures gather in a corner of the inputs. Without it they are no longer independent, as the indices assume.
    /// </summary>
    private const double MaxFailedShare = 0.01;

    /// <summary>Ranking holds its values in memory, so a huge run gives it the first draws, a fair sample.</summary>
    private const int MaxRankedDraws = 1 << 17, MaxRankedValues = 4_000_000;

    /// <summary>The outputs that have sensitivities.</summary>
    public int[] Columns { get; } =
        [.. Enumerable.Range(0, study.Outputs.Count).Where(column => study.Outputs[column].Categories.Count == 0)];

    public int RankedDraws { get; } = (int)Math.Min(
        study.Sampling!.Draws,
        Math.Min(MaxRankedDraws, MaxRankedValues / (study.Uncertain.Count + study.Outputs.Count)));

    /// <summary>Adds the sensitivities to the results. <paramref name="data"/> follows <see cref="Columns"/>.</summary>
    public RunResults AddTo(RunResults results, IEnumerable<SensitivityData> data)
    {
        var ranks = new PartialRankCorrelation(new ScenarioInputs(study).First(RankedDraws));
        var rows = new List<Sensitivity>();
        var notes = new List<string>(results.Notes);
        foreach (var (column, gathered) in Columns.Zip(data))
        {
            var output = results.Outputs[column];
            var correlations = Varies(output) ? ranks.With(gathered.Sample) : null;
            var withholding = Varies(output) ? ReasonToWithhold(output, gathered, results.Scenarios) : null;
            var showsIndices = Varies(output) && withholding is null;
            Sensitivity RowOf(int input) => Row(output, gathered, input, correlations?[input], showsIndices);
            Sensitivity[] found = [.. Enumerable.Range(0, study.Uncertain.Count).Select(RowOf)];
            rows.AddRange(found);
            notes.AddRange(withholding is null ? [] : [withholding]);
            notes.AddRange(NotesOn(output, found, results.Scenarios));
        }

        return results with { Sensitivities = rows, Notes = [.. notes, .. NotesOnStudy()] };
    }

    private static bool Varies(OutputSummary output) => output.Numbers is { Min.Value: var min, Max.Value: var max }
        && max - min > RoundingNoise * Math.Max(Math.Abs(min), Math.Abs(max));

    private static Estimate Bounded(IndexEstimate index)
    {
        var margin = BoundInStandardErrors * index.StandardError;
        return new Estimate(index.Value, index.Value - margin, index.Value + margin);
    }

    private static string? ReasonToWithhold(OutputSummary output, SensitivityData data, long draws)
    {
        var evaluations = draws + data.Extra.Count;
        var failed = output.Failed + data.Extra.Failed;
        if (data.Indices.Length == 0 || failed <= MaxFailedShare * evaluations)
        {
            return null;
        }

        return $"The Sobol indices of {output.Name} are not given: it failed in {Spelling.Count(failed)} of "
            + $"{Spelling.Count(evaluations)} evaluations, which is over 1%, and indices from the rest would be "
            + "biased. Narrow the distributions to where it has a value.";
    }

    private static IEnumerable<string> NotesOn(OutputSummary output, Sensitivity[] rows, long draws)
    {
        if (!Varies(output))
        {
            var reason = output.Count == 0 ? "has no value in any draw" : "is constant over the draws";
            yield return $"{output.Name} {reason}, so its sensitivities are missing.";
            yield break;
        }

        if (rows.Where(row => double.IsNaN(row.Prcc)).Select(row => row.Input).ToList() is [_, ..] inputs)
        {
            yield return $"The PRCC of {output.Name} with {string.Join(", ", inputs)} is missing: "
                + "the draws are too few, or the other inputs alone determine the output.";
        }

        if (rows.Max(row => row.Failed) is > 0 and var failed)
        {
            yield return $"The sensitivities of {output.Name} leave out failed draws, up to {Spelling.Count(failed)}, "
                + "and may be biased by it.";
        }

        if (draws - output.Count - output.Failed is > 0 and var missing)
        {
            yield return $"{output.Name} is missing in {Spelling.Count(missing)} of the {Spelling.Count(draws)} draws, "
                + "so its sensitivities describe only the rest.";
        }
    }

    private IEnumerable<string> NotesOnStudy()
    {
        var draws = study.Sampling!.Draws;
        if (RankedDraws < draws && Columns.Length > 0)
        {
            yield return $"PRCC uses the first {Spelling.Count(RankedDraws)} of the {Spelling.Count(draws)} draws. "
                + "Every other statistic uses them all.";
        }

        foreach (var output in study.Outputs.Where(output => output.Categories.Count > 0))
        {
            yield return $"{output.Name} is a word and not a number, so it has no sensitivities.";
        }
    }

    /// <summary><paramref name="prcc"/> is null for an output that does not vary.</summary>
    private Sensitivity Row(OutputSummary output, SensitivityData data, int input, Correlation? prcc, bool showsIndices)
    {
        var (coefficient, p) = prcc ?? new Correlation(double.NaN, double.NaN);
        var row = new Sensitivity(output.Name, study.Uncertain[input].Name, coefficient, p, data.FailedInSample);
        if (data.Indices.Length == 0)
        {
            return row;
        }

        var (sums, failed) = data.Indices[input];
        var (first, total) = showsIndices ? sums.Indices() : (IndexEstimate.Missing, IndexEstimate.Missing);
        return row with { First = Bounded(first), Total = Bounded(total), Failed = failed };
    }
}
