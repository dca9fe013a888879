using System.Globalization;
using System.Text.Json.Nodes;
using Sweep.Studies;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Tests.Runs;

public sealed class ResumeTests : IDisposable
{
    private const string Chunked = """
        model = "seihcrd"
        until = 100
        [grid]
        eta  = { from = 0.05, to = 0.5, points = 40 }
        zeta = { from = 0.1, to = 0.2, points = 30 }
        [solver]
        method = "rk4"
        step = 0.01
        [outputs]
        R0 = "R0"
        ill = "peak(I)"
        """;

    private static readonly Lazy<Dictionary<string, byte[]>> Undisturbed = new(() =>
    {
        using var scratch = new ScratchFolder();
        InProcess.Run("run", scratch.Write("study.toml", Chunked), "--out", scratch.PathOf("out"), "--no-report")
            .Expect(0);
        return SampleStudies.ResultsIn(scratch.PathOf("out"));
    });

    private readonly ScratchFolder scratch = new();
    private readonly ChunkPlan plan = new(Study.Parse(Chunked));

    private string Out => scratch.PathOf("out");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_stopped_run_does_not_look_complete_and_continues_where_it_was()
    {
        StopAt(1);
        StopAt(3);
        Assert.Equal(
            [".unfinished", "journal"],
            Directory.GetFileSystemEntries(Out).Select(Path.GetFileName).Order(StringComparer.Ordinal));

        Assert.Contains("resuming after", Finish().Error);
        Assert.Equal([0, plan.ScenariosBefore(1), plan.ScenariosBefore(3)], SampleStudies.Starts(Out));
    }

    [Fact]
    public void A_torn_last_record_falls_back_on_the_one_before()
    {
        StopAt(1);
        StopAt(2);
        var journal = Path.Combine(Out, "journal");
        File.WriteAllBytes(journal, File.ReadAllBytes(journal)[..^7]);
        File.AppendAllText(Path.Combine(Out, ".unfinished", "results.csv"), "0.3,half a ro");

        Finish();
        Assert.Equal([0, plan.ScenariosBefore(1)], SampleStudies.Starts(Out));
    }

    [Fact]
    public void A_run_whose_partial_files_are_gone_says_so_and_starts_again()
    {
        StopAt(2);
        Directory.Delete(Path.Combine(Out, ".unfinished"), recursive: true);

        Assert.Contains("cannot be continued, and starts again", Finish().Error);
    }

    [Fact]
    public void Partial_rows_that_an_editor_has_saved_again_are_not_continued()
    {
        StopAt(2);
        var rows = Path.Combine(Out, ".unfinished", "results.csv");
        File.WriteAllText(rows, File.ReadAllText(rows).ReplaceLineEndings("\r\n"));

        Assert.Matches("cannot be continued, and starts again: .*results.csv has changed", Finish().Error);
    }

    [Fact]
    public void A_command_that_overwrites_continues_its_own_run()
    {
        StopAt(2);

        Assert.Contains("resuming after", Finish("--overwrite").Error);
    }

    [Fact]
    public void A_file_that_the_user_put_beside_an_unfinished_run_is_not_replaced()
    {
        StopAt(2);
        var mine = scratch.Write("out/results.csv", "mine");
        Assert.Contains("holds a results.csv that this run did not write", Run().Expect(2).Error);

        File.Move(mine, scratch.PathOf("kept.csv"));
        Assert.Contains("resuming after", Finish().Error);
    }

    [LinuxFact]
    public void A_full_disk_stops_the_run_and_loses_nothing()
    {
        StopAt(2);
        var full = File.CreateSymbolicLink(Path.Combine(Out, ".unfinished", "run.json"), "/dev/full");
        Assert.Matches("(?s)No space left on device.*the same command continues", Run().Expect(1).Error);
        Assert.Empty(SampleStudies.ResultsIn(Out));

        full.Delete();
        Assert.Contains("resuming after", Finish().Error);
    }

    [Fact]
    public void A_report_that_fails_leaves_the_results_and_is_tried_again()
    {
        StopAt(2);
        var failing = new RunHooks { Report = (_, _) => throw new DllNotFoundException("no Skia") };
        Assert.Matches(
            "are complete, but the report could not be made: no Skia", Attempt(long.MaxValue, failing).Message);
        Assert.Equal(Undisturbed.Value, SampleStudies.ResultsIn(Out));

        Assert.Contains(
            "resuming after", InProcess.Run("run", scratch.Write("study.toml", Chunked), "--out", Out).Expect(0).Error);
        Assert.True(File.Exists(Path.Combine(Out, "report.html")));
        SampleStudies.AssertSameResults(Undisturbed.Value, Out);
    }

    // The fixtures were left by release 1.0.0 and are never made again. R0 is beta/gamma in both.
    [Fact]
    public void An_unfinished_grid_of_format_1_is_continued()
    {
        Resume("grid");
        var rows = File.ReadLines(Path.Combine(Out, "results.csv")).Skip(1).Select(
            line => line.Split(',')[..3].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))
                .ToArray()).ToList();

        Assert.Equal(400, rows.DistinctBy(row => (row[0], row[1])).Count());
        Assert.Equal(400, rows.Count);
        Assert.All(rows, row => Near.Relative(row[0] / row[1], row[2], 1e-12));
    }

    [Fact]
    public void An_unfinished_sample_of_format_1_is_continued()
    {
        Resume("draws", "--format", "parquet");
        var r0 = JsonNode.Parse(File.ReadAllText(Path.Combine(Out, "summary.json")))["outputs"]["R0"];

        Assert.Equal(400, (int)r0["count"]);
        Near.Relative(3, (double)r0["mean"], 1e-3);
        Assert.True(
            File.Exists(Path.Combine(Out, "results.parquet")) && File.Exists(Path.Combine(Out, "sensitivity.csv")));
    }

    private void Resume(string fixture, params string[] options)
    {
        var source = Path.Combine(Repository.Root, "tests", "Sweep.Cli.Tests", "Fixtures", "unfinished-1");
        foreach (var file in Directory.GetFiles(Path.Combine(source, fixture), "*", SearchOption.AllDirectories))
        {
            var copy = Path.Combine(Out, Path.GetRelativePath(Path.Combine(source, fixture), file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }

        Assert.Contains(
            "resuming after",
            InProcess.Run(["run", Path.Combine(source, fixture + ".toml"), "--out", Out, "--no-report", .. options])
                .Expect(0).Error);
    }

    private RunException Attempt(long chunks, RunHooks hooks)
    {
        using var engine = new StoppingEngine(chunks);
        return Assert.Throws<RunException>(
            () => new StudyRun(Study.Parse(Chunked), new RunTarget(Out, false, RowFormat.Csv), engine, hooks)
                .Execute(CancellationToken.None));
    }

    private void StopAt(long chunk) => Assert.Contains("stopped here", Attempt(chunk, new RunHooks()).Message);

    private CliResult Run(params string[] options) =>
        InProcess.Run(["run", scratch.Write("study.toml", Chunked), "--out", Out, "--no-report", .. options]);

    private CliResult Finish(params string[] options)
    {
        var result = Run(options).Expect(0);
        SampleStudies.AssertSameResults(Undisturbed.Value, Out);
        return result;
    }
}
