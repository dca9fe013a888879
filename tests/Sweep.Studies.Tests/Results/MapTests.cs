using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Tests.Results;

public class MapTests
{
    [Theory]
    [InlineData(700, 600)]
    [InlineData(3, 150_000)]
    public void The_threshold_is_one_line_across_chunks_even_when_R0_is_no_output(int rows, int columns)
    {
        var study = WithR0(
            "a/b", $"a = {{ from = 1, to = 2, points = {rows} }}\nb = {{ from = 0.5, to = 3, points = {columns} }}");
        using var run = new FinishedRun(study, RowFormat.None);

        var points = run.Rows(ResultFiles.Contours);
        Assert.True(new ChunkPlan(study).ChunkCount > 3);
        Assert.Equal("curve,segment,a,b", run.Header(ResultFiles.Contours));
        Assert.All(points, point => Assert.Equal(("R0=1", 0), (point.Text["curve"], point["segment"])));
        Assert.All(points, point => Near.Absolute(point["a"], point["b"], 1e-5));
        Assert.Equal([1, 2], new[] { points[0]["a"], points[^1]["a"] }.Order());
        Near.Absolute(0.6, (double)run.Results.Threshold.Value.Below / run.Results.Scenarios, 0.002);
    }

    [Fact]
    public void A_logarithmic_axis_is_interpolated_in_its_logarithms()
    {
        using var run = new FinishedRun(
            WithR0("a*log(b)", "a = [0.2, 0.3, 0.4]\nb = { from = 2, to = 2000, points = 4, scale = 'log' }"));

        var onGridLines = run.Rows(ResultFiles.Contours).Where(point => point["a"] is 0.2 or 0.3 or 0.4).ToList();
        Assert.Equal(3, onGridLines.Count);
        Assert.All(onGridLines, point => Near.Relative(Math.Exp(1 / point["a"]), point["b"], 1e-12));
    }

    [Fact]
    public void An_island_closes_and_each_has_its_own_segment()
    {
        using var run = new FinishedRun(
            WithR0(
                "4*(min((a - 1)^2, (a - 3)^2) + (b - 1)^2)",
                "a = { from = 0, to = 4, points = 90 }\nb = { from = 0, to = 2, points = 50 }"));

        var islands = run.Rows(ResultFiles.Contours).GroupBy(point => point["segment"])
            .Select(points => points.ToList()).ToList();
        Assert.Equal(2, islands.Count);
        Assert.All(islands, island => Assert.Equal(island[0].Text, island[^1].Text));
    }

    [Fact]
    public void A_grid_too_wide_to_hold_a_row_takes_its_curves_from_the_map_and_says_so()
    {
        using var run = new FinishedRun(
            WithR0("a/b", $"a = [1, 2]\nb = {{ from = 0.5, to = 3, points = {ContourStream.MaxWidth + 1} }}"),
            RowFormat.None);

        Assert.All(
            run.Rows(ResultFiles.Contours).DefaultIfEmpty(), point => Near.Absolute(point["a"], point["b"], 1e-4));
        Assert.Contains("List it first", run.Results.Notes.Single());
    }

    [Fact]
    public void The_curve_of_R0c_lies_only_where_R0c_is_below_1()
    {
        using var run = new FinishedRun(Study.Parse("""
            model = "sveiqmr-capacity"
            [grid]
            beta = { from = 0.5, to = 1, points = 26 }
            crowding = { from = 10, to = 1e4, points = 25, scale = "log" }
            [outputs]
            regime = "regime(beta)"
            """));

        // In backward-map.csv, R0 is 0.0094451 + 1.1108527 beta, and R0c is 1 at a crowding of 10 and 0.78934999 at
        // 1000.
        static double R0(Row point) => 0.0094451 + (1.1108527 * point["beta"]);
        var fold = run.Rows(ResultFiles.Contours).Where(point => point.Text["curve"] == "R0=R0c").ToList();
        Assert.All(fold, point => Assert.InRange(R0(point), 0.69, 0.9999));
        Near.Relative(0.78934999, R0(fold.Single(point => point["crowding"] == 1000)), 1e-6);
        Assert.Equal(
            (long)run.Summary["outputs"]["regime"]["counts"]["backward"], run.Results.Threshold.Value.Backward);
    }

    [Theory]
    [InlineData("")]
    [InlineData("[uncertain]\nz = 'uniform(0, 1)'\n[sampling]\ndraws = 3\n")]
    public void Each_output_tells_its_own_failures_from_its_missing_values(string draws)
    {
        // 'never' is missing in every cell, the one in which 'logarithm' fails included.
        using var run = new FinishedRun(
            FinishedRun.OfFormulas($"until = 1\n[grid]\ny = [-1, 1]\n{draws}[outputs]\nlogarithm = 'log(y)'\nnever = "
                + "'first_time(S > 2)'"));

        double[] Cells(string output) =>
            run.Results.Map.Layers.First(layer => layer.Name == output).Values;
        Assert.Equal([true, false], Cells("logarithm").Select(MapLayer.IsFailure));
        Assert.Equal([double.NaN, double.NaN], Cells("never"));
        Assert.Equal([false, false], Cells("never").Select(MapLayer.IsFailure));
    }

    [Fact]
    public void A_large_map_is_thinned_and_keeps_each_cell_in_its_place()
    {
        using var run = new FinishedRun(
            FinishedRun.OfFormulas(
                "[grid]\nx = { from = 0, to = 499, points = 500 }\ny = [1, 2, 3]\nz = "
                + "{ from = 0, to = 799, points = 800 }\n[outputs]\ncode = '1e4*x + 1e3*y + z'"),
            RowFormat.None);

        var map = run.Results.Map;
        Assert.True(map.IsThinned);
        Assert.Equal(
            [(0, 499), (1, 3), (0, 799.0)],
            map.Axes.Select(axis => (axis.Values[0], axis.Values[^1])).Cast<(double, double)>());
        var expected =
            from x in map.Axes[0].Values
            from y in map.Axes[1].Values
            from z in map.Axes[2].Values
            select (1e4 * x) + (1e3 * y) + z;
        Assert.True(expected.SequenceEqual(map.Layers.Single(layer => layer.Name == "code").Values));
        var (_, min, max) = map.Marginal(map.Layers.Single(layer => layer.Name == "code"), 1)[2];
        Assert.Equal((3000, 4_993_799), (min, max));
    }

    [Fact]
    public void Named_scenarios_and_the_best_fit_are_integrated_over_the_data()
    {
        using var folder = new ScratchFolder();
        folder.Write("decay.model", "dI/dt = -k*I\nI(0) = 8\nk = 1");
        folder.Write("seen.csv", "day,cases\n0,8\n1,4\n2,2\n");
        folder.Write("pair.csv", "name,k\nslow,0.1\nfast,2\n");
        DataComparison Compare(string varied)
        {
            var text =
                $"model = 'decay.model'\nuntil = 9\n{varied}\n[data]\nfile = 'seen.csv'\ntime = "
                + "'day'\n[outputs]\nscore = '-rmse(I, cases)'\nmisfit = 'rmse(I, cases)'";
            using var run = new FinishedRun(Study.Parse(text, folder: folder.Root));
            return run.Results.Comparisons.Value.Single();
        }

        var named = Compare("[scenarios]\nfile = 'pair.csv'");
        var best = Compare("[grid]\nk = [0.1, 0.7, 2]").Scenarios.Single();

        Assert.Equal(["slow", "fast"], named.Scenarios.Select(scenario => scenario.Name));
        Near.Relative(8 * Math.Exp(-4), named.Scenarios[1].Values[^1], 1e-6);
        Assert.Equal("least misfit: k = 0.7", best.Name);
        Near.Relative(8 * Math.Exp(-1.4), best.Values[^1], 1e-6);
    }

    private static Study WithR0(string formula, string grid)
    {
        using var folder = new ScratchFolder();
        folder.Write(
            "any.model",
            $"S' = 1 - S - r*S*I\nI' = r*S*I - I\nS(0) = 1\ninfected I\nnew I = r*S*I\na = 1\nb = 2\nr = {formula}");
        return Study.Parse($"model = 'any.model'\n[grid]\n{grid}\n[outputs]\nsum = 'a + b'", folder: folder.Root);
    }
}
