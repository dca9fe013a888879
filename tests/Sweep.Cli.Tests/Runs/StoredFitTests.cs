using System.IO.Compression;
using System.Text.Json.Nodes;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Tests.Runs;

/// <summary>
/// The archive holds a fit as version 1.1.0 left it, unfinished and finished. It is never made again.
/// </summary>
public sealed class StoredFitTests
{
    private static readonly string Stem =
        Path.Combine(Repository.Root, "tests", "Sweep.Cli.Tests", "Fixtures", "format-2", "fit");

    [Fact]
    public void A_stored_fit_is_told_from_others_recognised_and_continued()
    {
        using var scratch = new ScratchFolder();
        ZipFile.ExtractToDirectory(Stem + ".zip", scratch.Root);
        CliResult Run(string folder, params string[] more) =>
            InProcess.Run(["fit", Stem + ".toml", "--no-report", "--out", scratch.PathOf(folder), .. more]);
        JsonNode Results(string folder) => JsonNode.Parse(File.ReadAllText(scratch.PathOf(folder + "/fit.json")));

        Assert.All(["finished", "unfinished"], folder =>
            Assert.Contains("another study", Run(folder, "--set", "I(0)=2").Expect(2).Error));
        Assert.Contains("already complete", Run("finished").Expect(0).Out);
        var startsAgain = Run("unfinished").Expect(0).Error.Contains("starts again", StringComparison.Ordinal);

        // Another version may search differently, so only the same one keeps the stored work.
        Assert.Equal(Product.Version != "1.1.0", startsAgain);
        Assert.True(startsAgain || SampleStudies.Starts(scratch.PathOf("unfinished")) is [0, > 0]);
        var stored = Results("finished");
        var continued = Results("unfinished");
        Near.Absolute((double)stored["loglik"], (double)continued["loglik"], 1e-4);
        Assert.All(["beta", "gamma", "R0"], name =>
        {
            var estimate = stored["estimates"][name];
            var width = (double)estimate["high"] - (double)estimate["low"];
            Assert.All(["value", "low", "high"], key =>
                Near.Absolute((double)estimate[key], (double)continued["estimates"][name][key], 0.01 * width));
        });
    }
}
