using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Definition;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Tables;

/// <summary>A <see cref="TableSection"/> made from a study's file.</summary>
internal sealed class TableSource(string role, TomlTable section, StudyFile file)
{
    public static string[] Keys => TableSection.Keys;

    public TableSection Section { get; } = new(role, section, file.Name, file.Content);
}

internal static partial class ScenarioTable
{
    public static Axis Read(TableSource source, ModelInputs inputs)
    {
        var rows = Read(source.Section, inputs);
        return Axis.OfTable(rows.Inputs, rows.Columns, rows.Labels);
    }
}

internal static partial class DataTable
{
    public static Definition.StudyData Read(
        TableSource source, TomlValue time, IReadOnlyDictionary<string, Place> wanted, double? until)
    {
        var data = Read(source.Section, new DataRequest(wanted, until));
        return new(data.Observations, data.Start);
    }
}
