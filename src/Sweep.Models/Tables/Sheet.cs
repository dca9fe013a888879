namespace Sweep.Models.Tables;

/// <summary>One way to see a file as rows: a sheet of a workbook, or a text split at one separator.</summary>
/// <param name="Rows">All of its rows, which are read on demand.</param>
/// <param name="Top">Enough of its first rows to hold the header.</param>
internal sealed record Sheet(IEnumerable<Row> Rows, IEnumerable<Row> Top)
{
    /// <summary>The name of a workbook's sheet.</summary>
    public string? Name { get; init; }

    public bool IsHidden { get; init; }

    /// <summary>The separator of a text.</summary>
    public char? Separator { get; init; }

    /// <summary>Whether its letters outside ASCII rest on a guess at the code page.</summary>
    public bool IsEncodingGuessed { get; init; }
}
