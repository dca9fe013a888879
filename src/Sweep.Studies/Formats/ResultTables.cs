using Sweep.Numerics.Statistics;
using Sweep.Studies.Results;

namespace Sweep.Studies.Formats;

/// <summary>The columns of the rows, and the tables that are written whole at the end of a run.</summary>
internal static class ResultTables
{
    /// <summary>The columns of a row, in CSV or Parquet.</summary>
    public static string[] RowColumns(Study study)
    {
        string[] users = [.. study.Varied, .. study.Outputs.Select(output => output.Name)];
        return
        [
            .. CellText.Columns(study, users),
            .. study.Uncertain.Select(input => input.Name),
            .. study.Sampling is null ? [] : new[] { Csv.Unused("draw", users) },
            .. study.Outputs.Select(output => output.Name),
            Csv.Unused("status", users),
        ];
    }

    public static string[] BandColumns() => ["t", "of", "mean", "p05", "p25", "p50", "p75", "p95", "failed"];

    public static string[] SensitivityColumns(bool hasIndices)
    {
        string[] indices = hasIndices ? ["first", "first_low", "first_high", "total", "total_low", "total_high"] : [];
        return ["output", "input", "prcc", "prcc_p", .. indices, "failed"];
    }

    public static ReadOnlySpan<byte> Bands(IReadOnlyList<Band> bands)
    {
        var text = new ByteWriter();
        text.Append(Csv.Header(BandColumns()));
        for (var index = 0; index < bands[0].Points.Count; index++)
        {
            foreach (var band in bands)
            {
                var (time, mean, (p05, p25, p50, p75, p95), failed) = band.Points[index];
                text.Number(time).Text(band.Of).Numbers(mean, p05, p25, p50, p75, p95).Integer(failed).EndLine();
            }
        }

        return text.Written;
    }

    public static ReadOnlySpan<byte> Sensitivities(IReadOnlyList<Sensitivity> rows, bool hasIndices)
    {
        var text = new ByteWriter();
        text.Append(Csv.Header(SensitivityColumns(hasIndices)));
        foreach (var row in rows)
        {
            text.Text(row.Output).Text(row.Input).Numbers(row.Prcc, row.PrccP);
            if (row is { First: { } first, Total: { } total })
            {
                text.Numbers(first.Value, first.Low, first.High, total.Value, total.Low, total.High);
            }

            text.Integer(row.Failed).EndLine();
        }

        return text.Written;
    }
}
