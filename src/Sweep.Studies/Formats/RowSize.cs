using Sweep.Numerics.Functions;
using Sweep.Numerics.Sampling;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Results;

namespace Sweep.Studies.Formats;

/// <summary>How much room a study's rows take.</summary>
internal static class RowSize
{
    /// <summary>Sixteen or seventeen digits, a point and a comma.</summary>
    private const int CsvNumber = 19;

    /// <summary>A word such as "backward", and a comma.</summary>
    private const int CsvWord = 9;

    /// <summary>
    /// The bytes on disk of the rows and of cells.csv, if outputs have all their digits and no scenario fails.
    /// </summary>
    public static long Estimate(Study study, RowFormat format)
    {
        var draws = study.Sampling?.Draws ?? 1;
        var cell = TypicalCellText(study);
        var draw = study.Sampling is null ? 0 : Elementary.Log10(draws) + 2;
        var numbers = study.Uncertain.Count
            + study.Outputs.Count(output => output.Categories.Count == 0 && !output.Formula.IsCondition);
        var words = (CsvWord * study.Outputs.Count(output => output.Categories.Count > 0))
            + ("1,".Length * study.Outputs.Count(output => output.Formula.IsCondition));
        var row = format switch
        {
            RowFormat.Csv => cell + draw + (CsvNumber * numbers) + words + "ok\n".Length,

            // Compression leaves little of a column that repeats.
            RowFormat.Parquet => (sizeof(double) * numbers) + study.Varied.Count + 1,
            _ => 0,
        };
        var cellLine = study.Sampling is not null && study.Axes.Count > 0
            ? cell + (6 * CsvNumber * study.Outputs.Count)
            : 0;
        return (long)(study.Cells * ((draws * row) + cellLine));
    }

    private static double TypicalCellText(Study study)
    {
        const int Samples = 64;
        var cells = new CellText(study.Axes);
        var text = new ByteWriter();
        for (var sample = 0UL; sample < Samples; sample++)
        {
            cells.Write((long)(Hashing.Bits(0, sample) % (ulong)study.Cells), text);
        }

        return (double)text.Length / Samples;
    }
}
