using System.Text;
using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Studies.Definition;

namespace Sweep.Studies.Tests.Tables;

/// <summary>Reads a table through a study that uses it.</summary>
internal static class TableStudies
{
    public static Observations Data(string table, string keys = "") => Data(Encoding.UTF8.GetBytes(table), keys);

    public static Observations Data(byte[] table, string keys = "") =>
        Read(StudyFile.DataRole, table, "outputs.fit = 'rmse(I, new_cases)'", "time = 'date'\n" + keys)
            .Data.Observations;

    public static DateTime? Start(byte[] table) =>
        Read(StudyFile.DataRole, table, "outputs.fit = 'rmse(I, new_cases)'", "time = 'date'").Data.Start;

    public static Axis Scenarios(string table, string keys = "") => Scenarios(Encoding.UTF8.GetBytes(table), keys);

    public static Axis Scenarios(byte[] table, string keys = "") =>
        Read(StudyFile.ScenariosRole, table, "outputs.R0 = 'R0'", keys).Axes.Single();

    public static byte[] Fixture(string name) =>
        File.ReadAllBytes(Path.Combine(Repository.Root, "tests", "Sweep.Studies.Tests", "Tables", "Fixtures", name));

    public static void AssertReadOrRefused(Func<object> read)
    {
        var fault = Record.Exception(read);
        Assert.True(fault is null or InputException, fault?.ToString());
    }

    public static void AssertRefused(Func<object> read, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(read).Message, StringComparison.Ordinal);

    /// <summary>Asserts the three observations that every data table of these tests spells in its own way.</summary>
    public static void AssertUsual(Observations data)
    {
        Assert.Equal([0, 1, 2], data.Times);
        Assert.Equal([24836, 1234.5, 7], data.Columns["new_cases"]);
    }

    private static Study Read(string role, byte[] table, string outputs, string keys)
    {
        var study = $"model = 'seihcrd'\nuntil = 400\n{outputs}\n[{role}]\nfile = 'table'\n{keys}";
        StudyFile[] files =
        [
            new(StudyFile.StudyRole, "s.toml", Encoding.UTF8.GetBytes(study)),
            new(StudyFile.ModelRole, "seihcrd.model", ModelFile.Open("seihcrd").Content),
            new(role, "table", table),
        ];
        return StudyReader.Read(new StudyPackage(files, new Dictionary<string, double>()), _ => []);
    }
}
