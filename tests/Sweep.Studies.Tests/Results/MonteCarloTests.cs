using MathNet.Numerics.Statistics;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Tests.Results;

public class MonteCarloTests
{
    [Fact]
    public void The_threshold_risk_example_matches_the_reference()
    {
        using var run = new FinishedRun(Study.Load(Repository.Example("threshold-risk.toml")), RowFormat.None);

        var cells = run.Rows(ResultFiles.Cells).ToDictionary(cell => (cell["eta"], cell["zeta"]));
        Assert.Equal(81 * 51, cells.Count);
        foreach (var expected in FinishedRun.ReadCsv(Repository.Expected("threshold-risk.csv")))
        {
            var cell = cells[(expected["eta"], expected["zeta"])];
            var chance = expected["outbreak.mean"];
            Near.Absolute(expected["R0.mean"], cell["R0.mean"], 4 * expected["R0.sd"] / Math.Sqrt(1000));
            Near.Relative(expected["R0.sd"], cell["R0.sd"], 4 / Math.Sqrt(2000));
            Near.Absolute(chance, cell["outbreak.mean"], 4 * Math.Sqrt(chance * (1 - chance) / 1000));
        }

        var chances = run.Results.Map.Layers.Single(layer => layer.Kind == LayerKind.Chance);
        Assert.Equal(cells.Values.Select(cell => cell["outbreak.mean"]), chances.Values);
        double EtaWithoutTesting(string curve) =>
            run.Rows(ResultFiles.Contours).Single(point => point.Text["curve"] == curve && point["zeta"] == 0)["eta"];
        Near.Absolute(1 - (1 / 1.6646405), EtaWithoutTesting("R0=1"), 1e-4);
        Assert.True(
            EtaWithoutTesting("P(R0>1)=95%") < EtaWithoutTesting("P(R0>1)=50%")
                && EtaWithoutTesting("P(R0>1)=50%") < EtaWithoutTesting("P(R0>1)=5%"));
    }

    [Fact]
    public void Every_cell_has_the_same_draws_and_the_statistics_of_its_own_rows()
    {
        using var run = new FinishedRun(
            FinishedRun.OfFormulas(
                "[grid]\nx = [0, 0.5, 9]\n[uncertain]\ny = 'gamma(2, 1)'\n[sampling]\ndraws = 300\n[outputs]\nf = "
                + "'log(y - x)'"));

        Assert.Equal("x,y,draw,f,status", run.Header(ResultFiles.CsvRows));
        Assert.Equal("x,f.mean,f.sd,f.se,f.p05,f.p50,f.p95,f.count,failed", run.Header(ResultFiles.Cells));
        var byCell = run.Rows().Chunk(300).ToList();
        Assert.All(
            byCell,
            rows => Assert.Equal(
                byCell[0].Select((row, draw) => (row["y"], (double)draw)),
                rows.Select(row => (row["y"], row["draw"]))));
        foreach (var (rows, cell) in byCell.Zip(run.Rows(ResultFiles.Cells)).Take(2))
        {
            var known = rows.Select(row => row["f"]).Where(double.IsFinite).ToArray();
            Assert.Equal((known.Length, 300 - known.Length), (cell["f.count"], cell["failed"]));
            Near.Relative(known.Mean(), cell["f.mean"], 1e-12);
            Near.Relative(known.StandardDeviation() / Math.Sqrt(known.Length), cell["f.se"], 1e-12);
            Near.Relative(known.QuantileCustom(0.05, QuantileDefinition.R7), cell["f.p05"], 1e-12);
        }
    }

    [Fact]
    public void A_cell_with_more_draws_than_a_chunk_is_merged_whole()
    {
        var study = FinishedRun.OfFormulas(
            "[grid]\nx = [1, 10]\n[uncertain]\ny = 'uniform(0, 1)'\n[sampling]\ndraws = 250001\n[outputs]\nf = 'x*y'");
        using var run = new FinishedRun(study, RowFormat.None);

        Assert.True(new ChunkPlan(study).SplitsCells);
        Assert.Equal(
            [(1, 250_001), (10, 250_001)],
            run.Rows(ResultFiles.Cells).Select(cell => ((int)cell["x"], (int)cell["f.count"])));
        Assert.All(run.Rows(ResultFiles.Cells), cell => Near.Relative(0.5 * cell["x"], cell["f.mean"], 1e-7));
        Assert.All(run.Rows(ResultFiles.Cells), cell => Near.Absolute(0.95, cell["f.p95"] / cell["x"], 0.002));
    }

    [Fact]
    public void Regimes_get_shares_and_the_chance_of_the_backward_one()
    {
        using var run = new FinishedRun(Study.Parse("""
            model = "sveiqmr-capacity"
            [grid]
            crowding = [10, 1000]
            [uncertain]
            beta = "uniform(0.5, 1)"
            [sampling]
            draws = 200
            [outputs]
            regime = "regime(beta)"
            """));

        var cells = run.Rows(ResultFiles.Cells);
        Assert.Equal(
            "crowding,regime.disease-free,regime.backward,regime.endemic,regime.count,failed",
            run.Header(ResultFiles.Cells));
        Assert.Equal(0, cells[0]["regime.backward"]);
        Near.Absolute((1 - 0.78935) / 1.1108527 / 0.5, cells[1]["regime.backward"], 0.01);
        Assert.Equal(
            cells.Select(cell => cell["regime.backward"]),
            run.Results.Map.Layers.Single(layer => layer is { Kind: LayerKind.Chance, Name: "backward" }).Values);
    }

    [Theory]
    [InlineData("lhs")]
    [InlineData("random")]
    public void An_input_keeps_its_draws_when_others_are_added_and_loses_them_with_the_seed(string method)
    {
        double[] DrawsOfY(string others, int seed)
        {
            using var run = new FinishedRun(FinishedRun.OfFormulas(
                $"[uncertain]\n{others}\ny = 'beta(2, 3)'\n[sampling]\ndraws = 50\nmethod = '{method}'\nseed = "
                + $"{seed}\n[outputs]\nf = 'y'"));
            return [.. run.Rows().Select(row => row["y"])];
        }

        Assert.Equal(DrawsOfY("", 1), DrawsOfY("x = 'normal(0, 1)'", 1));
        Assert.Empty(DrawsOfY("", 1).Intersect(DrawsOfY("", 2)));
    }

    /// <summary>S is 1/(1 − xt), which rises with x, so its quantiles are those of x put through it.</summary>
    [Fact]
    public void Bands_are_the_quantiles_of_the_trajectories()
    {
        using var run = new FinishedRun(FinishedRun.OfFormulas(
            "until = 2\n[uncertain]\nx = 'uniform(-1, 0)'\n[sampling]\ndraws = 20000\n[outputs]\nf = "
            + "'x'\n[bands]\nevery = 0.5\nof = ['S', '1/S']"));

        var rows = run.Rows(ResultFiles.Bands);
        Assert.Equal("t,of,mean,p05,p25,p50,p75,p95,failed", run.Header(ResultFiles.Bands));
        Assert.Equal([0, 0.5, 1, 1.5, 2], rows.Where(row => row.Text["of"] == "S").Select(row => row["t"]));
        Assert.All(
            rows.Where(row => row.Text["of"] == "S"),
            row => Near.Relative(1 / (1 + (0.75 * row["t"])), row["p25"], 0.002));
        Assert.All(
            rows.Where(row => row.Text["of"] == "1/S"), row => Near.Relative(1 + (0.5 * row["t"]), row["mean"], 1e-5));
    }

    [Fact]
    public void A_draw_that_fails_only_its_band_is_counted()
    {
        using var run = new FinishedRun(FinishedRun.OfFormulas(
            "until = 1\n[uncertain]\nx = 'uniform(0, 2)'\n[sampling]\ndraws = 40\n[outputs]\nf = 'x'\n[bands]\nevery "
            + "= 1\nof = ['S']"));

        Assert.Equal((20, 20), (run.Results.Failed, run.Rows(ResultFiles.Bands)[^1]["failed"]));
    }

    [Fact]
    public void A_band_leaves_out_each_draw_from_the_time_at_which_it_fails()
    {
        // The draws fill several slices of a chunk, and the logarithm of x − t has no value once t passes x.
        using var run = new FinishedRun(FinishedRun.OfFormulas("""
            until = 1.5
            uncertain.x = 'uniform(0, 2)'
            sampling.draws = 1000
            outputs.f = 'x'
            bands = { every = 0.25, of = ['log(x - t)'] }
            """));

        var draws = run.Rows().Select(row => row["x"]).ToList();
        Assert.All(run.Results.Bands.Single().Points, point =>
        {
            double[] known = [.. draws.Where(x => x > point.Time).Select(x => Math.Log(x - point.Time)).Order()];
            Assert.Equal(1000 - known.Length, point.Failed);
            Near.Absolute(known.Average(), point.Mean, 1e-12);
            Near.Absolute((known[(known.Length - 1) / 2] + known[known.Length / 2]) / 2, point.Percentiles.P50, 1e-12);
        });
    }

    [Fact]
    public void A_long_tail_gets_bins_of_equal_ratio()
    {
        using var run = new FinishedRun(
            FinishedRun.OfFormulas(
                "[uncertain]\nx = 'loguniform(1e-3, 1e5)'\n[sampling]\ndraws = 10000\n[outputs]\nf = 'x'"));

        var histogram = run.Results.Outputs[0].Numbers.Histogram;
        Assert.True(histogram.IsLog);
        Assert.All(histogram.Shares, share => Near.Absolute(1.0 / 40, share, 0.002));
    }

    [Fact]
    public void Bands_with_the_most_points_allowed_are_right_at_each()
    {
        var study = FinishedRun.OfFormulas(
            "until = 19999\n[uncertain]\ny = 'uniform(0, 1)'\n[sampling]\ndraws = 101\n[outputs]\nf = "
            + "'y'\n[bands]\nevery = 1\nof = ['y*t']");
        using var run = new FinishedRun(study);

        var slopes = run.Rows().Select(row => row["y"]).Order().ToArray();
        var points = run.Results.Bands.Single().Points;
        Assert.True(new ChunkPlan(study).ChunkCount > 1);
        Assert.Equal(Numerics.Sampling.SamplingLimits.MaxBandPoints, points.Count);
        Assert.All(points, point => Near.Absolute(slopes[95] * point.Time, point.Percentiles.P95, 1e-9));
    }

    [Fact]
    public void A_histogram_follows_the_density_and_heavy_truncation_is_noted()
    {
        using var run = new FinishedRun(
            Study.Parse(
                "model = 'seihcrd'\n[uncertain]\neta = 'triangular(0, 2, 2)'\n[sampling]\ndraws = "
                + "130000\n[outputs]\nf = 'eta'"),
            RowFormat.None);

        var (edges, shares) = run.Results.Outputs[0].Numbers.Histogram;
        Assert.All(
            Enumerable.Range(0, shares.Length),
            bin => Near.Absolute(Math.Pow(edges[bin + 1], 2) - Math.Pow(edges[bin], 2), shares[bin], 0.001));
        Assert.StartsWith("Only 25% of triangular(0, 2, 2)", run.Results.Notes.Single());
    }
}
