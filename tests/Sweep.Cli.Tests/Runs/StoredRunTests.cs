using System.Globalization;
using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Nodes;
using Parquet.Serialization;
using Sweep.Analysis.Scenarios;

namespace Sweep.Cli.Tests.Runs;

/// <summary>
/// Each archive holds two folders that an earlier Sweep left, and is never made again: the run stopped after its first
/// chunk, and the same run finished. Format 1 is that of version 1.0.0, and format 2 that of 1.1.0.
/// </summary>
public sealed class StoredRunTests : IDisposable
{
    /// <summary>Later kernels round differently, and a located peak or threshold moves by more than that.</summary>
    private const double Tolerance = 1e-6;

    private static readonly string Fixtures =
        Path.Combine(Repository.Root, "tests", "Sweep.Cli.Tests", "Fixtures", "format-1");

    private readonly ScratchFolder scratch = new();

    /// <summary>
    /// A run's name, options and exit code, the scenarios that it had stored, and an input that it fixes.
    /// </summary>
    public static TheoryData<string, string, int, long, string> Runs => new()
    {
        { "grid-data", "--set N=2000*exp(0.1)", 0, 159, "I(0)" },
        { "table", "--format parquet", 0, 158, "waning" },
        { "unmarked", "--format csv", 0, 128, "S(0)" },
        { "indices", "--format none", 0, 100, "zeta" },
        { "split-cells", "--format csv", 0, 75, "I(0)" },
        { "chances", "--format none", 0, 3420, "mu" },
        { "critical", "--format parquet", 0, 396, "xi" },
        { "failures", "--format csv", 3, 100, "" },
    };

    private string Unfinished => scratch.PathOf("unfinished");

    private string Finished => scratch.PathOf("finished");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Runs))]
    public async Task A_run_of_the_first_release_is_told_from_others_recognised_and_continued(
        string name, string options, int exitCode, long stored, string fixedInput)
    {
        ZipFile.ExtractToDirectory(Path.Combine(Fixtures, name + ".zip"), scratch.Root);
        string[] command = ["run", Path.Combine(Fixtures, name + ".toml"), "--no-report", .. options.Split(' ')];
        CliResult Run(string folder, params string[] more) => InProcess.Run([.. command, "--out", folder, .. more]);
        if (fixedInput != "")
        {
            Assert.Contains(
                "an unfinished run of another study", Run(Unfinished, "--set", fixedInput + "=0.0625").Expect(2).Error);
            Assert.Contains(
                "the results of another study", Run(Finished, "--set", fixedInput + "=0.0625").Expect(2).Error);
        }

        var recognised = Run(Finished).Expect(exitCode);
        Assert.Contains("already complete", recognised.Out);
        Assert.Contains("come from an earlier version, Sweep 1.0.0", recognised.Error);

        Assert.Contains("was begun by an earlier version, Sweep 1.0.0", Run(Unfinished).Expect(exitCode).Error);
        var attempts = SampleStudies.Provenance(Unfinished)["timings"]["attempts"].AsArray();
        Assert.Equal([0, stored], attempts.Select(attempt => (long)attempt["first_scenario"]));
        Assert.Contains("begun by Sweep 1.0.0", (string)Summary(Unfinished)["notes"][0]);
        await AssertStoredResults();

        // The mixed results go on saying where they came from, until they are made again.
        Assert.Contains("Sweep 1.0.0", Run(Unfinished).Expect(exitCode).Error);
    }

    [Theory]
    [InlineData("bands", "csv")]
    [InlineData("groups", "parquet")]
    [InlineData("outcomes", "csv")]
    [InlineData("posterior", "csv")]
    public async Task A_run_of_format_2_is_recognised_and_continued(string name, string format)
    {
        var stem = Path.Combine(Fixtures, "..", "format-2", name);
        ZipFile.ExtractToDirectory(stem + ".zip", scratch.Root);

        // A comment changes the fingerprint of these studies, so the stored study has to be read.
        foreach (var file in Directory.GetFiles(Path.GetDirectoryName(stem)))
        {
            File.Copy(file, scratch.PathOf(Path.GetFileName(file)));
        }

        File.AppendAllText(scratch.PathOf(name + ".toml"), "# A remark\n");
        string[] command = ["run", scratch.PathOf(name + ".toml"), "--no-report", "--format", format, "--out"];

        Assert.Contains("already complete", InProcess.Run([.. command, Finished]).Expect(0).Out);
        InProcess.Run([.. command, Unfinished]).Expect(0);
        var attempts = SampleStudies.Provenance(Unfinished)["timings"]["attempts"].AsArray();
        Assert.Equal([0, 12], attempts.Select(attempt => (long)attempt["first_scenario"]));
        await AssertStoredResults();
    }

    [Fact]
    public void Overwriting_the_results_of_an_earlier_version_leaves_no_word_of_it()
    {
        ZipFile.ExtractToDirectory(Path.Combine(Fixtures, "unmarked.zip"), scratch.Root);
        string[] command = ["run", Path.Combine(Fixtures, "unmarked.toml"), "--out", Finished, "--no-report"];

        Assert.DoesNotContain("1.0.0", InProcess.Run([.. command, "--overwrite"]).Expect(0).Error);
        Assert.DoesNotContain("1.0.0", InProcess.Run(command).Expect(0).Error + Summary(Finished));
    }

    [Fact]
    public void Every_failure_that_the_first_release_could_store_still_has_its_own_reason()
    {
        byte[] stored = [0, 1, 2, 3, 4, 5, 6, 7, 20, 21, 22, 23, 24, 25, 40, 41];

        Assert.Equal(stored.Length, stored.Select(number => ((Failure)number).Reason()).Distinct().Count());
    }

    private static JsonNode Summary(string folder) =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")));

    private static async Task<JsonNode> ReadAsync(string path)
    {
        if (path.EndsWith(".parquet", StringComparison.Ordinal))
        {
            await using var file = File.OpenRead(path);
            return JsonSerializer.SerializeToNode((await ParquetSerializer.DeserializeUntypedAsync(file)).Data);
        }

        JsonNode Field(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out var number)
            ? number
            : text;
        var lines = File.ReadLines(path).Select(line => line.Split(',')).ToList();
        return new JsonArray([.. lines.Skip(1).Select(fields =>
            new JsonObject(lines[0].Zip(fields, (column, text) => KeyValuePair.Create(column, Field(text)))))]);
    }

    /// <summary>Later versions may add keys and columns.</summary>
    private static void AssertHolds(JsonNode expected, JsonNode actual, string[] passedOver)
    {
        switch (expected)
        {
            case JsonObject members:
                Assert.All(
                    members.Where(member => !passedOver.Contains(member.Key)),
                    member => AssertHolds(member.Value, actual[member.Key], passedOver));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, actual.AsArray().Count);
                Assert.All(items.Zip(actual.AsArray()), pair => AssertHolds(pair.First, pair.Second, passedOver));
                break;
            case JsonValue when expected.GetValueKind() == JsonValueKind.Number:
                Near.Relative((double)expected, (double)actual, Tolerance, plusAbsolute: 1e-9);
                break;
            default:
                Assert.Equal(expected?.ToString(), actual?.ToString());
                break;
        }
    }

    private async Task AssertStoredResults()
    {
        // Rounding decides among equal extremes, and indices that rest on failed draws were wrong.
        string[] indices = ["first", "first_low", "first_high", "total", "total_low", "total_high"];
        string[] passedOver = ["notes", "argmin", "argmax", .. (int)Summary(Finished)["failed"] > 0 ? indices : []];
        AssertHolds(Summary(Finished), Summary(Unfinished), passedOver);
        foreach (var file in new DirectoryInfo(Finished).GetFiles().Where(file => file.Extension != ".json"))
        {
            AssertHolds(
                await ReadAsync(file.FullName), await ReadAsync(Path.Combine(Unfinished, file.Name)), passedOver);
        }
    }
}
