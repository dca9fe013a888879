using Sweep.Models.Text;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>Gathers what a <see cref="SensitivityEncoder"/> wrote, and writes sensitivity.csv.</summary>
internal sealed class SensitivityCollector : ISectionCollector
{
    /// <summary>The normal quantile of 95% bounds.</summary>
    private const double BoundInStandardErrors = 1.959963984540054;

    /// <summary>An output whose range is this small a part of its size varies by rounding alone, as a conserved total does.</summary>
    private const double RoundingNoise = 1e-13;

    private readonly Study study;
    private readonly WorkFolder folder;
    private readonly int[] columns;
    private readonly GrowingFile records;

    /// <summary>By input, then by numeric output; empty without indices.</summary>
    private readonly (SobolSums Sums, long Failed)[] indices;

    public SensitivityCollector(Study study, WorkFolder folder)
    {
        (this.study, this.folder) = (study, folder);
        columns = SensitivityEncoder.NumericColumns(study);
        records = folder.Open("draws.part");
        indices = [.. Enumerable.Range(0, HasIndices ? study.Uncertain.Count * columns.Length : 0).Select(_ => (new SobolSums(), 0L))];
    }

    private bool HasIndices => study.Sampling is { Indices: true };

    public void Add(ScenarioRange range, ScenarioTotals totals, ref ByteReader payload)
    {
        records.Append(payload.ReadAll<byte>());
        foreach (ref var index in indices.AsSpan())
        {
            index.Sums.Add(SobolSums.Read(ref payload));
            index.Failed += payload.Read<long>();
        }
    }

    public void Save(ByteWriter checkpoint)
    {
        foreach (var (sums, failed) in indices)
        {
            sums.Write(checkpoint);
            checkpoint.Write(failed);
        }
    }

    public void Restore(ref ByteReader checkpoint)
    {
        foreach (ref var index in indices.AsSpan())
        {
            index = (SobolSums.Read(ref checkpoint), checkpoint.Read<long>());
        }
    }

    public RunResults Finish(RunResults results)
    {
        var sample = records.ReadColumns(2 * columns.Length);
        var ranks = new PartialRankCorrelation(RankedInputs());
        var (rows, notes) = (new List<Sensitivity>(), new List<string>(results.Notes));
        for (var output = 0; output < columns.Length; output++)
        {
            var summary = results.Outputs[columns[output]];
            var correlations = Varies(summary) ? ranks.With(sample[2 * output]) : null;
            var failedInSample = (long)sample[(2 * output) + 1].Sum();
            Sensitivity[] found = [.. study.Uncertain.Select((_, input) => Row(output, input, correlations?[input], failedInSample))];
            rows.AddRange(found);
            notes.AddRange(NotesOn(summary, found, results.Scenarios));
        }

        folder.WriteWhole(ResultFiles.Sensitivity, Table(rows).Written);
        return results with { Sensitivities = rows, Notes = [.. notes, .. NotesOnStudy()] };
    }

    private static bool Varies(OutputSummary output) =>
        output.Numbers is { Min.Value: var min, Max.Value: var max } && max - min > RoundingNoise * Math.Max(Math.Abs(min), Math.Abs(max));

    private static Estimate Bounded(IndexEstimate index) =>
        new(index.Value, index.Value - (BoundInStandardErrors * index.StandardError), index.Value + (BoundInStandardErrors * index.StandardError));

    private static IEnumerable<string> NotesOn(OutputSummary output, Sensitivity[] rows, long draws)
    {
        if (!Varies(output))
        {
            yield return $"{output.Name} {(output.Count == 0 ? "has no value in any draw" : "is constant over the draws")}, so its sensitivities are missing.";
            yield break;
        }

        if (rows.Where(row => double.IsNaN(row.Prcc)).Select(row => row.Input).ToList() is [_, ..] inputs)
        {
            yield return $"The PRCC of {output.Name} with {string.Join(", ", inputs)} is missing: the draws are too few, or the other inputs fix its ranks.";
        }

        if (rows.Max(row => row.Failed) is > 0 and var failed)
        {
            yield return $"The sensitivities of {output.Name} leave out failed draws, up to {Spelling.Count(failed)}, and may be biased by it.";
        }

        if (draws - output.Count - output.Failed is > 0 and var missing)
        {
            yield return $"{output.Name} is missing in {Spelling.Count(missing)} of the {Spelling.Count(draws)} draws, so its sensitivities describe only the rest.";
        }
    }

    private IEnumerable<string> NotesOnStudy()
    {
        var (ranked, draws) = (SensitivityEncoder.RankedDraws(study), study.Sampling!.Draws);
        if (ranked < draws && columns.Length > 0)
        {
            yield return $"PRCC uses the first {Spelling.Count(ranked)} of the {Spelling.Count(draws)} draws. Every other statistic uses them all.";
        }

        foreach (var output in study.Outputs.Where(output => output.Categories.Count > 0))
        {
            yield return $"{output.Name} is a category, so it has no sensitivities.";
        }
    }

    private double[][] RankedInputs()
    {
        var (inputs, draws) = (new ScenarioInputs(study), SensitivityEncoder.RankedDraws(study));
        var values = new double[inputs.Count][];
        for (var input = 0; input < values.Length; input++)
        {
            inputs.Fill(input, 0, values[input] = new double[draws]);
        }

        return values;
    }

    /// <summary><paramref name="prcc"/> is null for an output that does not vary.</summary>
    private Sensitivity Row(int output, int input, Correlation? prcc, long failedInSample)
    {
        var row = new Sensitivity(study.Outputs[columns[output]].Name, study.Uncertain[input].Name, prcc?.Coefficient ?? double.NaN, prcc?.P ?? double.NaN, failedInSample);
        if (!HasIndices)
        {
            return row;
        }

        var (sums, failed) = indices[(input * columns.Length) + output];
        var (first, total) = prcc is null ? (IndexEstimate.Missing, IndexEstimate.Missing) : sums.Indices();
        return row with { First = Bounded(first), Total = Bounded(total), Failed = failed };
    }

    private ByteWriter Table(List<Sensitivity> rows)
    {
        var text = new ByteWriter();
        string[] indexColumns = HasIndices ? ["first", "first_low", "first_high", "total", "total_low", "total_high"] : [];
        text.Append(Csv.Header(["output", "input", "prcc", "prcc_p", .. indexColumns, "failed"]));
        foreach (var row in rows)
        {
            text.Text(row.Output).Text(row.Input).Numbers(row.Prcc, row.PrccP);
            if (row is { First: { } first, Total: { } total })
            {
                text.Numbers(first.Value, first.Low, first.High, total.Value, total.Low, total.High);
            }

            text.Integer(row.Failed).EndLine();
        }

        return text;
    }
}
