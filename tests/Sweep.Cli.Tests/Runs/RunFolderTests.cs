using System.Security.Cryptography;
using Sweep.Actors;
using Sweep.Studies;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Tests.Runs;

public sealed class RunFolderTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    private string Out => scratch.PathOf("out");

    private string[] Names =>
        [.. Directory.GetFileSystemEntries(Out).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_run_leaves_its_results_its_report_and_where_they_came_from()
    {
        var study = scratch.Write("small.toml", SampleStudies.Small);
        var result = InProcess.Run("run", study, "--out", Out, "--set", "I(0)=3").Expect(0);

        Assert.Equal(["contours.csv", "figures", "report.html", "results.csv", "run.json", "summary.json"], Names);
        Assert.Contains("Ran 10 scenarios", result.Out);
        Assert.Contains(Path.Combine(Out, "report.html"), result.Out);
        Assert.Contains("100% 10 of 10 scenarios", result.Error);

        var provenance = SampleStudies.Provenance(Out);
        Assert.Equal(SampleStudies.Small, (string)provenance["study"]["text"]);
        Assert.Contains("dS/dt", (string)provenance["model"]["text"]);
        Assert.Equal(3, (double)provenance["set"]["I(0)"]);
        Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(study))),
            (string)provenance["inputs"][0]["sha256"]);
        Assert.Equal(10, (int)provenance["nodes"][0]["scenarios"]);

        // Overwriting takes away the old report and figures, and nothing of the user's.
        File.WriteAllText(Path.Combine(Out, "notes.txt"), "mine");
        File.WriteAllText(Path.Combine(Out, "figures", "mine.png"), "mine");
        Run("--overwrite", "--format", "none").Expect(0);
        Assert.Equal(["contours.csv", "figures", "notes.txt", "run.json", "summary.json"], Names);
        Assert.Equal(["mine.png"], Directory.GetFiles(Path.Combine(Out, "figures")).Select(Path.GetFileName));
    }

    [Fact]
    public void The_same_study_is_complete_and_any_other_is_refused()
    {
        Run().Expect(0);
        var before = File.ReadAllText(Path.Combine(Out, "run.json"));

        Assert.Contains("already complete", Run().Expect(0).Out);
        Assert.Contains("holds the results of another study", Run("--set", "I(0)=3").Expect(2).Error);
        Assert.Contains("of this study with --format csv", Run("--format", "parquet").Expect(2).Error);
        Assert.Equal(before, File.ReadAllText(Path.Combine(Out, "run.json")));
    }

    [Fact]
    public void A_result_file_that_was_deleted_is_made_again()
    {
        Run().Expect(0);
        var results = SampleStudies.ResultsIn(Out);
        File.Delete(Path.Combine(Out, "results.csv"));

        Assert.Contains("Ran 10", Run().Expect(0).Out);
        SampleStudies.AssertSameResults(results, Out);
    }

    [Theory]
    [InlineData("results.parquet")]
    [InlineData("contours.csv")]
    [InlineData("report.html")]
    public void Making_it_again_never_costs_a_file_that_the_user_added_or_changed(string name)
    {
        Run().Expect(0);
        File.Delete(Path.Combine(Out, "results.csv"));
        var mine = scratch.Write("out/" + name, "mine");

        Assert.Contains(
            $"holds a {name} that this run did not write, or that has changed since", Run().Expect(2).Error);
        Assert.Equal("mine", File.ReadAllText(mine));
        Assert.Contains("Ran 10", Run("--overwrite").Expect(0).Out);
    }

    [Fact]
    public void Overwriting_never_removes_a_table_that_the_study_reads()
    {
        var table = scratch.Write("cells.csv", "beta\n0.1\n");
        var study = scratch.Write("named.toml", "model = 'sir'\nscenarios.file = 'cells.csv'\noutputs.R0 = 'R0'");

        Assert.Contains(
            "the study reads cells.csv",
            InProcess.Run("run", study, "--out", scratch.Root, "--overwrite").Expect(2).Error);
        Assert.Equal("beta\n0.1\n", File.ReadAllText(table));
    }

    [Fact]
    public void A_run_killed_as_it_tidied_up_is_complete_and_is_tidied()
    {
        Run().Expect(0);
        var names = Names;
        Directory.CreateDirectory(Path.Combine(Out, ".unfinished"));
        scratch.Write("out/.unfinished/map.part", "");
        scratch.Write("out/.lock", "");

        Assert.Contains("already complete", Run().Expect(0).Out);
        Assert.Equal(names, Names);
    }

    [Theory]
    [InlineData("thesis.tex", "other files (thesis.tex)")]
    [InlineData("results.csv", "other files (results.csv)")]
    [InlineData("run.json", "other files (run.json)")]
    [InlineData("journal", "a journal that Sweep cannot read")]
    public void A_folder_with_other_files_is_refused_and_left_alone(string name, string message)
    {
        Directory.CreateDirectory(Out);
        scratch.Write("out/" + name, "mine");

        Assert.Contains(message, Run().Expect(2).Error);
        Assert.Equal([name], Names);
    }

    [Fact]
    public void Overwriting_does_not_follow_an_edited_run_json_out_of_the_folder()
    {
        Run().Expect(0);
        var victim = scratch.Write("victim.png", "mine");
        var provenance = SampleStudies.Provenance(Out);
        provenance["files"]["figures/../../victim.png"] = 4;
        provenance["files"][victim] = 4;
        scratch.Write("out/run.json", provenance.ToJsonString());
        Directory.CreateDirectory(Path.Combine(Out, "figures"));

        Run("--overwrite").Expect(0);
        Assert.True(File.Exists(victim));
    }

    [Fact]
    public void A_run_that_cannot_fit_is_refused_before_anything_is_removed()
    {
        Run().Expect(0);
        var results = SampleStudies.ResultsIn(Out);
        var huge = scratch.Write(
            "huge.toml",
            SampleStudies.Small.Replace("points = 5", "points = 1000000")
                .Replace("[0.1, 0.2]", "{ from = 0.1, to = 0.2, points = 1000000 }"));

        Assert.Matches(
            "about .* TB.*--format parquet.*--format none",
            InProcess.Run("run", huge, "--out", Out, "--overwrite").Expect(2).Error);
        SampleStudies.AssertSameResults(results, Out);
    }

    [Fact]
    public void The_default_folder_is_numbered_for_another_study_and_found_again()
    {
        var parent = scratch.PathOf("runs");
        string Claim(string output)
        {
            var identity = IdentityOf(output);
            using var folder = RunFolder.ClaimDefault(parent, "map", identity, overwrite: false);
            Journal.Create(folder.JournalPath, scratch.PathOf("new"), identity.Head);
            return Path.GetFileName(folder.Root);
        }

        Assert.Equal(["map", "map-2", "map", "map-3"], [Claim("a"), Claim("b"), Claim("a"), Claim("c")]);
        Directory.Delete(Path.Combine(parent, "map"), recursive: true);
        Assert.Equal(["map-3", "map"], [Claim("c"), Claim("d")]);
    }

    [Fact]
    public void Two_processes_cannot_write_to_one_folder()
    {
        using var held = RunFolder.Claim(Out, IdentityOf("other"), overwrite: false);
        var second =
            SweepProcess.Run(["run", scratch.Write("small.toml", SampleStudies.Small), "--out", Out, "--overwrite"]);

        Assert.Contains("is in use by another run", second.Expect(1).Error);
        Assert.Equal([".lock"], Names);
    }

    [Fact]
    public void Failed_scenarios_give_exit_code_3_also_when_the_run_is_complete()
    {
        scratch.Write("burst.model", "dx/dt = k*x^2\nx(0) = 1\nk = 0");
        var study = scratch.Write(
            "burst.toml", "model = \"burst.model\"\nuntil = 2\ngrid.k = [0, 1]\noutputs.x = \"final(x)\"");

        Assert.Contains("(1 failed)", InProcess.Run("run", study, "--out", Out, "--no-report").Expect(3).Out);
        Assert.Contains("already complete", InProcess.Run("run", study, "--out", Out, "--no-report").Expect(3).Out);
    }

    [Fact]
    public void Model_warnings_go_to_standard_error()
    {
        scratch.Write("spare.model", "dx/dt = -k*x\nx(0) = 1\nk = 1\nspare = 2");
        var study = scratch.Write("spare.toml", "model = \"spare.model\"\nuntil = 2\noutputs.x = \"final(x)\"");

        Assert.Matches(
            "spare.model:4.*spare", InProcess.Run("run", study, "--out", Out, "--no-report").Expect(0).Error);
    }

    [Fact]
    public async Task The_library_gives_the_bytes_of_the_command_with_any_number_of_workers()
    {
        var text = SampleStudies.Small.Replace("points = 5", "points = 100000");
        InProcess.Run("run", scratch.Write("many.toml", text), "--out", Out, "--workers", "1", "--no-report").Expect(0);
        var outcome = await StudyRunner.RunAsync(
            Study.Parse(text), new RunOptions { Folder = scratch.PathOf("library"), Workers = 5 });

        Assert.Equal((200_000, 0, false), (outcome.Scenarios, outcome.Failed, outcome.WasAlreadyComplete));
        SampleStudies.AssertSameResults(SampleStudies.ResultsIn(Out), outcome.Folder);
    }

    private static RunIdentity IdentityOf(string output) =>
        RunIdentity.Of(Study.Parse($"model = 'sir'\noutputs.{output} = 'R0'"), RowFormat.Csv);

    private CliResult Run(params string[] options) => InProcess.Run(
        ["run", scratch.Write("small.toml", SampleStudies.Small), "--out", Out, "--no-report", .. options]);
}
