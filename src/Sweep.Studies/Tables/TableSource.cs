using System.Text;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Definition;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Tables;

/// <summary>A table's file, and the keys of its section that settle what the file leaves open.</summary>
internal sealed class TableSource(string role, TomlTable section, StudyFile file)
{
    public static string[] Keys { get; } = ["file", "sheet", "encoding", "decimal"];

    public StudyFile File => file;

    public TomlValue? SheetName { get; } = section["sheet"];

    public Encoding? Encoding { get; } = section["encoding"] is { } name ? TextDecoder.Named(name.Text("windows-1252"), name.Place) : null;

    public char? DecimalMark { get; } = section["decimal"]?.Choice((".", '.'), (",", ','));

    public DateOrder? DateOrder { get; } =
        section["dates"]?.Choice(("dmy", Tables.DateOrder.DayFirst), ("mdy", Tables.DateOrder.MonthFirst), ("ymd", Tables.DateOrder.YearFirst));

    /// <summary>The ways to see the file as rows, by its content and whatever its extension.</summary>
    public List<Sheet> Sheets() => file.Content switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] => Workbook.Sheets(this),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => throw Error(0, "this is an old .xls workbook, or one with a password", "save it as a plain .xlsx or as CSV"),
        _ => DelimitedText.Readings(this),
    };

    public bool IsNamedSheet(string? name) => string.Equals(name?.Trim(), SheetName?.Text("Sheet1").Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>The advice to add a key to this table's section.</summary>
    public string Add(string line) => $"under [{role}], add {line}";

    public InputException Error(int line, string message, string suggestion = "") =>
        new(new Diagnostic(message) { File = file.Name, Line = line, Suggestion = suggestion });
}
