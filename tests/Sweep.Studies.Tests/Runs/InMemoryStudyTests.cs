using CsCheck;
using Sweep.Models;
using Sweep.Studies.Chunks;
using Sweep.Studies.Definition;
using Sweep.Studies.Formats;
using Sweep.Studies.Runs;
using Sweep.Studies.Tests.Results;

namespace Sweep.Studies.Tests.Runs;

public class InMemoryStudyTests
{
    private const string Map = "model = 'sisv'\ngrid.beta = [2, 3]\ngrid.phi = [0.1, 0.2]\noutputs.R0 = 'R0'";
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
    public void Any_values_and_any_axes_of_the_adjustable_inputs_need_no_new_kernels()
    {
        string[] inputs = ["beta", "phi", "sigma", "theta", "gamma", "mu"];
        var live = new InMemoryStudy(Study.Parse(Map), inputs);

        Gen.Select(Gen.Shuffle(inputs), Gen.Double[0.05, 0.95].Array[6]).Check(30, sample =>
        {
            var (names, numbers) = sample;
            var values = names.Zip(numbers).ToDictionary();
            var range = new AxisRange(1, numbers[1], 3, isLog: false);
            Axis[] axes = [Axis.OfList(names[0], [1, numbers[0]]), Axis.OfRange(names[1], range)];
            var results =
                live.Run(new InMemoryOptions { Set = values.Skip(2).ToDictionary(), Axes = axes, KeepsRows = true });

            var waning = values["mu"] + values["theta"];
            var susceptible = (waning + (values["sigma"] * values["phi"])) / (waning + values["phi"]);
            Near.Relative(
                values["beta"] * susceptible / (values["mu"] + values["gamma"]), results.Rows.Outputs[0][^1], 1e-10);
            Assert.Equal(names[..2], results.Map.Axes.Select(axis => axis.Name));
        });
    }

    [Fact]
    public void An_adjustable_initial_value_follows_its_formula_until_it_is_set()
    {
        using var folder = new ScratchFolder();
        folder.Write("m.model", "dx/dt = -x\nx(0) = 2*k\nk = 1");
        var study = Study.Parse(
            "model = 'm.model'\nuntil = 1\ngrid.k = [1, 5]\noutputs.start = 'at(x, 0)'", folder: folder.Root);
        var live = new InMemoryStudy(study, "x(0)");
        double[] Starts(Dictionary<string, double> set) =>
            live.Run(new() { Set = set, KeepsRows = true }).Rows.Outputs[0];

        Assert.Equal([2, 10], Starts([]));
        Assert.Equal([7, 7], Starts(new() { ["x(0)"] = 7 }));
    }

    [Fact]
    public void What_it_cannot_evaluate_is_refused()
    {
        var live = new InMemoryStudy(Study.Parse(Map), "sigma");
        InMemoryOptions Setting(string name, double value) =>
            new() { Set = new Dictionary<string, double> { [name] = value } };
        var huge = Axis.OfRange("beta", new AxisRange(0, 1, 1_000_000_000, false));

        Assert.Throws<ArgumentException>(() => live.Run(Setting("gamma", 2)));
        Assert.Throws<InputException>(() => live.Run(Setting("sigma", 2)));
        Assert.Throws<InputException>(() => live.Run(new() { Axes = [Axis.OfList("sigma", [0.5, 2])] }));
        Assert.Throws<InputException>(() => live.Run(new() { Axes = [huge, huge] }));
        Assert.Contains(
            "kept in memory",
            Assert.Throws<InputException>(() => live.Run(new() { Axes = [huge], KeepsRows = true })).Message);
    }

    [Fact]
    public void It_stops_when_it_is_cancelled_on_the_way()
    {
        using var stop = new CancellationTokenSource();
        var options = new InMemoryOptions
        {
            Axes = [Axis.OfRange("beta", new AxisRange(0, 1, 1_000_000_000, false))],
            Threads = 1,
            Progress = _ => stop.Cancel(),
        };

        Assert.Throws<OperationCanceledException>(() => new InMemoryStudy(Study.Parse(Map)).Run(options, stop.Token));
    }
}
