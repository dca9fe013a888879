namespace Sweep.Cli.Shell;

/// <summary>Plain columns for a person to read.</summary>
internal static class TextTable
{
    /// <summary>Writes rows of equal length, with each column as wide as its longest cell.</summary>
    public static void Write(TextWriter output, IReadOnlyList<string[]> rows, string indent = "")
    {
        int[] widths = [.. Enumerable.Range(0, rows.Count == 0 ? 0 : rows[0].Length)
            .Select(column => rows.Max(row => row[column].Length))];
        foreach (var row in rows)
        {
            output.WriteLine(
                (indent + string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width)))).TrimEnd());
        }
    }
}
