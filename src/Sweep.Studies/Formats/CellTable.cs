using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;

namespace Sweep.Studies.Formats;

/// <summary>The lines of cells.csv. For one thread.</summary>
internal sealed class CellTable(Study study)
{
    private static readonly string[] Statistics = ["mean", "sd", "se", "p05", "p50", "p95"];

    private readonly CellText cells = new(study.Axes);

    public static IEnumerable<string> Columns(Study study) =>
    [
        .. CellText.Columns(study, []),
        .. study.Outputs.SelectMany(output =>
            (output.Categories.Count > 0 ? output.Categories : Statistics).Append("count")
                .Select(part => $"{output.Name}.{part}")),
        Csv.Unused("failed", study.Varied),
    ];

    public void WriteLine(long cell, ScenarioTotals draws, ByteWriter line)
    {
        cells.Write(cell, line);
        for (var output = 0; output < study.Outputs.Count; output++)
        {
            var summary = draws.Columns[output];
            if (summary is { Categories: [], Moments: var moments, Quantiles: var quantiles })
            {
                line.Numbers(
                    moments.Mean,
                    moments.Sd,
                    moments.StandardError,
                    quantiles.Quantile(0.05),
                    quantiles.Quantile(0.5),
                    quantiles.Quantile(0.95));
            }

            for (var category = 0; category < summary.Categories.Length; category++)
            {
                line.Number(summary.Share(category));
            }

            line.Integer(summary.Count);
        }

        line.Integer(draws.Failed).EndLine();
    }
}
