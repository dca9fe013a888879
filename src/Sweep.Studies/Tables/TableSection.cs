using Sweep.Models.Tables;
using Sweep.Models.Text;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Tables;

/// <summary>A section of a study that names a table, together with that table's file.</summary>
internal sealed class TableSection(string role, TomlTable entries, string fileName, byte[] content)
{
    /// <summary>The keys that every such section has.</summary>
    public static string[] Keys { get; } = ["file", "sheet", "encoding", "decimal"];

    public TomlTable Entries => entries;

    public TableSource Source { get; } = new(fileName, content)
    {
        Section = role,
        HasMissingSetting = role == "data",
        SheetName = entries["sheet"]?.Text("Sheet1"),
        SheetPlace = entries["sheet"]?.Place ?? default,
        Encoding = entries["encoding"] is { } name ? TextDecoder.Named(name.Text("windows-1252"), name.Place) : null,
        DecimalMark = entries["decimal"]?.Choice((".", '.'), (",", ',')),
        DateOrder = entries["dates"]?.Choice(
            ("dmy", DateOrder.DayFirst), ("mdy", DateOrder.MonthFirst), ("ymd", DateOrder.YearFirst)),
        Weeks = entries["weeks"]?.Choice(("iso", WeekCalendar.Iso), ("mmwr", WeekCalendar.Mmwr)),
    };
}
