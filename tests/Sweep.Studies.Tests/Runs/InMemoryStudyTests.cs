using Sweep.Models;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Runs;
using Sweep.Studies.Tests.Results;

namespace Sweep.Studies.Tests.Runs;

public class InMemoryStudyTests
{
    private const string Huge = "model = 'sisv'\ngrid.beta = { from = 0, to = 1, points = 1e9 }\noutputs.R0 = 'R0'";
    private const string Draws = "[uncertain]\nbeta0 = 'gamma(30, 0.005)'\n[sampling]\ndraws = 20000\n";

    [Theory]
    [InlineData("[grid]\neta = [0.1, 0.4, 0.7]\nzeta = [0, 1]\n" + Draws)]
    [InlineData(Draws + "indices = true\n[bands]\nof = ['I']\nevery = 1\n")]
    public void It_gives_the_numbers_of_a_run_into_a_folder(string scenarios)
    {
        var study =
            Study.Parse($"model = 'seihcrd'\nuntil = 2\noutputs = {{ R0 = 'R0', beds = 'final(H)' }}\n{scenarios}");
        using var stored = new FinishedRun(study);

        var results = new InMemoryStudy(study).Run(new InMemoryOptions { KeepsRows = true, Threads = 3 });

        Assert.True(new ChunkPlan(study).ChunkCount > 1);
        Assert.Equal(File.ReadAllBytes(stored.PathOf("summary.json")), SummaryJson.Of(results));
        Assert.Equal(stored.Results.Sensitivities, results.Sensitivities);
        Assert.Equal(
            stored.Results.Bands.SelectMany(band => band.Points), results.Bands.SelectMany(band => band.Points));
        Assert.Equal(
            stored.Results.Map?.Layers.Select(layer => layer.Values),
            results.Map?.Layers.Select(layer => layer.Values));
        Assert.Equal(
            stored.Rows().Select(row => (row["beta0"], row["beds"])),
            results.Rows.Inputs[^1].Zip(results.Rows.Outputs[1]));
    }

    [Fact]
    public void Rows_that_are_too_many_to_keep_are_refused()
    {
        var study = new InMemoryStudy(Study.Parse(Huge));

        var fault = Assert.Throws<InputException>(() => study.Run(new() { KeepsRows = true }));

        Assert.Contains("kept in memory", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void It_stops_when_it_is_cancelled() => Assert.Throws<OperationCanceledException>(
        () => new InMemoryStudy(Study.Parse(Huge)).Run(cancellation: new CancellationToken(canceled: true)));
}
