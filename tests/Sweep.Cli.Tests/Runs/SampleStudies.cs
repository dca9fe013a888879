using System.Collections.Concurrent;
using System.Globalization;
using System.Text.Json.Nodes;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Tests.Runs;

/// <summary>Studies for the tests of runs, and the comparison of their folders.</summary>
internal static class SampleStudies
{
    public const string Small = """
        model = "sir"
        [grid]
        beta  = { from = 0.1, to = 0.5, points = 5 }
        alpha = [0.1, 0.2]
        [outputs]
        R0 = "R0"
        """;

    private static readonly ConcurrentDictionary<int, Lazy<Dictionary<string, byte[]>>> LongResults = [];

    /// <summary>Dozens of chunks for each unit of its length, so that something can happen to it on the way.</summary>
    public static string Long(int length = 1) => $$"""
        model = "seihcrd"
        until = 365
        [grid]
        eta  = { from = 0, to = 1, points = {{50 * length}} }
        zeta = { from = 0, to = 1, points = 100 }
        [solver]
        method = "rk4"
        step = 0.01
        [outputs]
        R0   = "R0"
        beds = "peak(H)"
        """;

    /// <summary>The files that must be the same however a study was run.</summary>
    public static Dictionary<string, byte[]> ResultsIn(string folder) =>
        new DirectoryInfo(folder).GetFiles().Where(file => file.Extension == ".csv" || file.Name == "summary.json")
            .ToDictionary(file => file.Name, file => File.ReadAllBytes(file.FullName));

    public static void AssertSameResults(Dictionary<string, byte[]> expected, string folder)
    {
        var actual = ResultsIn(folder);
        Assert.Contains("summary.json", actual);
        Assert.Equal(expected.Keys.Order(), actual.Keys.Order());
        Assert.All(
            expected, file => Assert.True(file.Value.AsSpan().SequenceEqual(actual[file.Key]), $"{file.Key} differs."));
        Assert.False(
            File.Exists(Path.Combine(folder, "journal")) || Directory.Exists(Path.Combine(folder, ".unfinished")));
    }

    /// <summary>Asserts that a folder has the bytes of an undisturbed local run of <see cref="Long"/>.</summary>
    public static void AssertLongResults(string folder, int length = 1) =>
        AssertSameResults(LongResults.GetOrAdd(length, _ => new(() => LocalResults(Long(length)))).Value, folder);

    public static Dictionary<string, byte[]> LocalResults(string study)
    {
        using var scratch = new ScratchFolder();
        InProcess.Run(
            "run", scratch.Write("study.toml", study), "--out", scratch.PathOf("out"), "--no-report").Expect(0);
        return ResultsIn(scratch.PathOf("out"));
    }

    /// <summary>Whether a run's journal holds a whole checkpoint.</summary>
    public static bool HasCheckpoint(string folder)
    {
        try
        {
            Journal.Open(Path.Combine(folder, Journal.FileName), "", out var checkpoint);
            return checkpoint is not null;
        }
        catch (IOException)
        {
            return false;
        }
    }

    public static JsonNode Provenance(string folder) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "run.json")));

    /// <summary>Where each attempt at a run began.</summary>
    public static long[] Starts(string folder) =>
        [.. Provenance(folder)["timings"]["attempts"].AsArray().Select(attempt => (long)attempt["first_scenario"])];

    public static string Lines(int count, Func<int, FormattableString> line) =>
        string.Concat(
            Enumerable.Range(0, count).Select(index => line(index).ToString(CultureInfo.InvariantCulture) + "\n"));
}
