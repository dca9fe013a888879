using System.IO.Compression;
using Sweep.Cli.Tests;

namespace Sweep.Explorer.Tests;

/// <summary>A run folds fixed inputs into constants and the explorer does not, so each checks the other.</summary>
public sealed class DownloadTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("school-closure.toml", "old_infected", "N[65+]", 3e5, "all")]
    [InlineData("trigger.toml", "days_locked", "beta", 0.45, "study")]
    [InlineData("campaigns.toml", "R0", "season", 0.1, "study")]
    [InlineData("thesis-scenarios.toml", "misfit", "I(0)", 2e4, "study")]
    [InlineData("indonesia-fit.toml", "rmse of new_cases", "E(0)", 5e4, "all")]
    [InlineData("threshold-risk.toml", "R0", "kappa", 0.07, "study")]
    public async Task The_download_of_an_example_runs_to_the_numbers_of_its_map(
        string example, string output, string input, double value, string format)
    {
        using var client = new Client(Repository.Example(example));
        var set = new Dictionary<string, double> { [input] = value };

        await ExpectSameNumbers(client, new { output, set, points = 3, critical = false }, format);
    }

    [Fact]
    public async Task Odd_names_a_table_of_draws_and_SBML_survive_the_download()
    {
        var sbml = InProcess.Run("convert", folder.Write("m.model", Samples.Sir), "--to", "sbml").Expect(0).Out;
        folder.Write("m's “model”.xml", sbml);
        folder.Write("draws.csv", "gamma,N\n0.1,900\n0.2,1000\n0.4,1200\n");
        using var client = new Client(folder.Write("s.toml", """
            model = "m's \u201Cmodel\u201D.xml"
            infected = ["I"]
            until = 30
            grid = { beta = { from = 1e-5, to = 2, points = 9, scale = "log" } }
            sampling = { file = "draws.csv" }
            outputs = { "β \\ <i> ’" = "final(S)" }
            """));

        await ExpectSameNumbers(client, new { output = "β \\ <i> ’", points = 4 }, "all");
        await ExpectSameNumbers(client, new { output = "β \\ <i> ’", points = 4, set = new { N = 700 } }, "study");
    }

    private async Task ExpectSameNumbers(Client client, object changes, string format)
    {
        var view = await client.View(changes);
        var map = await client.Map(changes);
        var file = (await client.Ask("download", new { view, format }))[^1];
        Assert.Null(file.Problem);
        var saved = Directory.CreateDirectory(folder.PathOf($"saved as {format}")).FullName;
        var path = Path.Combine(saved, (string)file.Json["name"]);
        await File.WriteAllBytesAsync(path, file.Attachment);
        if (format == "all")
        {
            await ZipFile.ExtractToDirectoryAsync(path, saved);
            Assert.Equal(2, Directory.GetFiles(Path.Combine(saved, "figures"), "map-*").Length);
        }

        var run = Path.Combine(saved, "run");
        InProcess.Run("run", Path.ChangeExtension(path, "toml"), "--out", run, "--no-report").Expect(0);
        var hasDraws = (int)map.Picture["draws"] > 0;
        var results = Path.Combine(run, hasDraws ? "cells.csv" : "results.csv");
        var cells = map.Cells.OrderBy(cell => cell.X).ThenBy(cell => cell.Y).ToList();
        Assert.Equal(cells.Select(cell => cell.X), Samples.Column(results, (string)view["x"]["name"]));
        Assert.All(
            cells.Zip(Samples.Column(results, (string)view["output"] + (hasDraws ? ".mean" : ""))),
            pair => Near.Relative(pair.Second, pair.First.Value, 1e-6, plusAbsolute: 1e-9));
    }
}
