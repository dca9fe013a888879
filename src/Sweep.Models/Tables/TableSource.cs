using System.Text;
using Sweep.Models.Text;

namespace Sweep.Models.Tables;

/// <summary>A table's file, and the settings that decide what the file leaves open.</summary>
/// <param name="Name">The path by which messages refer to it.</param>
/// <param name="Content">Its bytes.</param>
internal sealed record TableSource(string Name, byte[] Content)
{
    /// <summary>The section in which the user can give the settings; null if there is none.</summary>
    public string? Section { get; init; }

    /// <summary>Whether the section takes marks for missing values.</summary>
    public bool HasMissingSetting { get; init; }

    public string? SheetName { get; init; }

    /// <summary>Where <see cref="SheetName"/> was written.</summary>
    public Place SheetPlace { get; init; }

    public Encoding? Encoding { get; init; }

    public char? DecimalMark { get; init; }

    public DateOrder? DateOrder { get; init; }

    public WeekCalendar? Weeks { get; init; }

    /// <summary>The ways to see the file as rows, by its content and whatever its extension.</summary>
    public List<Sheet> Sheets() => Content switch
    {
        [(byte)'P', (byte)'K', 3, 4, ..] => Eligible(Workbook.Sheets(this)),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => throw Error(
            0, "this is an old .xls workbook, or one with a password", "save it as a plain .xlsx or as CSV"),
        _ => DelimitedText.Readings(this),
    };

    public bool IsNamedSheet(string? name) =>
        string.Equals(name?.Trim(), SheetName?.Trim(), StringComparison.OrdinalIgnoreCase);

    /// <summary>The advice to add a setting or, where the user can give none, to change the file.</summary>
    public string Advise(string setting, string otherwise) =>
        Section is null ? otherwise : $"under [{Section}], add {setting}";

    public InputException Error(int line, string message, string suggestion = "") =>
        new(new Diagnostic(message) { File = Name, Line = line, Suggestion = suggestion });

    public InputException SeveralSheets(string what, List<string> names) => Error(
        0,
        $"several sheets have {what}: {Spelling.List(names)}",
        Advise($"sheet = \"{names[0]}\"", "save the one that is meant as a file of its own"));

    private List<Sheet> Eligible(List<Sheet> sheets)
    {
        if (SheetName is null)
        {
            return sheets.FindAll(sheet => !sheet.IsHidden);
        }

        var named = sheets.FindAll(sheet => IsNamedSheet(sheet.Name));
        if (named.Count == 0)
        {
            var names = sheets.ConvertAll(sheet => sheet.Name!);
            var advice = Spelling.Suggest(SheetName, names, "its sheets are " + Spelling.List(names));
            throw SheetPlace.Error($"{Name} has no such sheet", advice);
        }

        return named;
    }
}
