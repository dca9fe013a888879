using System.Globalization;
using Sweep.Models;
using Sweep.Reporting.Charts;

namespace Sweep.Reporting.Tests;

public sealed class MapTests
{
    private const string Plane =
        "[grid]\nbeta = { from = 0.25, to = 9.75, points = 20 }\ngamma = { from = 1, to = 2, points = 11 }\n";

    [Fact]
    public void R0_is_blue_below_one_and_red_above_it()
    {
        using var report = Written.Run(Plane + "[outputs]\nR0 = 'R0'");
        var below = report.ColorOnMap("map-R0", 0.02, 0.9);
        var above = report.ColorOnMap("map-R0", 0.98, 0.1);
        Assert.True(below.Blue > below.Red + 50, below.Hex);
        Assert.True(above.Red > above.Blue + 50, above.Hex);
        Assert.Subset(
            report.Texts("map-R0").ToHashSet(), new HashSet<string> { "R0 = 1", "beta (transmission)", "gamma" });
    }

    [Fact]
    public void The_threshold_curve_lies_where_beta_equals_gamma_on_log_and_unsorted_axes()
    {
        using var report = Written.Run(
            "[grid]\nbeta = { from = 0.01, to = 10, points = 301, scale = 'log' }\ngamma = [1, 0.1, 10, "
                + "0.01]\n[outputs]\nx = 'R0 + 1'");
        var curve = report.Svg("map-x")
            .Descendants()
            .First(element => (string)element.Attribute("stroke-width") == "1.8");
        var points = curve.Attribute("points").Value.Split(' ')
            .Select(pair =>
                Array.ConvertAll(pair.Split(','), text => double.Parse(text, CultureInfo.InvariantCulture)));
        foreach (var row in new[] { 1, 2 })
        {
            var expected = report.OnMap("map-x", ((100 * row) + 0.5) / 301, (row + 0.5) / 4);
            Assert.Contains(points, point => double.Hypot(point[0] - expected.X, point[1] - expected.Y) < 0.1);
        }
    }

    [Fact]
    public void Failed_missing_and_constant_cells_look_different()
    {
        using var report = Written.Run(Plane + "[outputs]\nroot = 'sqrt(beta - 5)'\nnone = 'threshold(a)'\nsame = 'a'");
        var hatching = Enumerable.Range(0, 8).Select(step => report.ColorOnMap("map-root", 0.4 + (step * 0.002), 0.5));
        Assert.Contains(Theme.Failed, hatching);
        Assert.Contains("failed", report.Texts("map-root"));
        Assert.Equal(Theme.Missing, report.ColorOnMap("map-none", 0.4, 0.2));
        Assert.DoesNotContain("failed", report.Texts("map-none"));
        Assert.Contains("same = 1 throughout", report.Texts("map-same"));
        Assert.Contains("110 of 220 scenarios (50%) failed: not a finite number.", report.Findings);
        Assert.Contains(report.Findings, finding =>
            finding.StartsWith("root ranges from 0.5 to 2.179 (110 failed scenarios left", StringComparison.Ordinal));
        report.AssertFiguresAreSound();
    }

    [Fact]
    public void A_missing_value_is_not_drawn_as_failed_because_another_output_failed_there()
    {
        using var report = Written.Run(
            "until = 1\n" + Plane
                + "[outputs]\nroot = 'sqrt(beta - 5)'\nlate = 'first_time(beta > 3) + sqrt(9 - beta)'");
        Assert.Contains("failed", report.Texts("map-late"));
        Assert.Equal(Theme.Missing, report.ColorOnMap("map-late", 0.12, 0.5));
    }

    [Fact]
    public void Outcomes_come_first_as_regions_with_their_shares()
    {
        // With phi = 0.3, the fold is at beta = 2.81 and the threshold at 4.04, whatever I(0) is.
        using var report = Written.Run(
            "[grid]\nbeta = [2, 3, 4, 5]\n'I(0)' = [0.09, 0.1]\n[outputs]\nR0 = 'R0'\nend = 'outcome()'\nway = "
                + "'regime(beta)'",
            ("my.model", Model.Load("sisv").Text.Replace("S(0) = 0.9", "S(0) = 1 - I(0)", StringComparison.Ordinal)));
        Assert.Equal(["map-end", "map-way", "map-R0"], report.FiguresInOrder.Take(3));
        Assert.Equal(
            new[] { "disease-free", "bistable", "endemic" }.Select(Theme.Category),
            new[] { 0.1, 0.4, 0.95 }.Select(across => report.ColorOnMap("map-end", across, 0.5)));
        Assert.Equal(
            "end is disease-free in 25%, endemic in 25% and bistable in 50% of the scenarios.",
            report.Findings.First());
        Assert.Contains(
            "In 50% of the scenarios, infection can settle at an endemic level although R0 is below 1.",
            report.Findings);
        Assert.DoesNotContain(report.Findings, finding => finding.Contains("outcome()", StringComparison.Ordinal));
    }

    [Fact]
    public void With_draws_the_region_map_is_that_of_the_likeliest_outcome()
    {
        using var report = Written.Run(
            "[grid]\nbeta = [1.2, 1.8]\nb = [1, 2]\n[uncertain]\ngamma = 'uniform(1, "
                + "2)'\n[sampling]\ndraws = 20\n[outputs]\nend = 'outcome()'");
        Assert.Equal("map-likeliest-end", report.FiguresInOrder.First());
        Assert.Equal(Theme.Category("disease-free"), report.ColorOnMap("map-likeliest-end", 0.1, 0.5));
        Assert.Equal(Theme.Category("endemic"), report.ColorOnMap("map-likeliest-end", 0.9, 0.5));
    }

    [Fact]
    public void The_best_fit_is_named_and_marked()
    {
        using var report = Written.Run(
            $"until = 2\n{Plane}[data]\nfile = 'seen.csv'\ntime = 'day'\n[outputs]\nscore = '1 - rmse(I, "
                + "seen)/b'\nerror = 'rmse(beta + 100*gamma*t, seen)'",
            ("seen.csv", "day,seen\n0,7.25\n1,127.25\n"));
        Assert.Contains(report.Findings, finding =>
            finding.EndsWith("at beta = 7.25 and gamma = 1.2.", StringComparison.Ordinal));
        Assert.Equal(Theme.White, report.ColorOnMap("map-error", 14.5 / 20, 2.5 / 11));
        Assert.Contains(report.Findings, finding => finding.StartsWith("score ranges from", StringComparison.Ordinal));
        Assert.Contains("observed", report.Texts("data"));
    }

    [Fact]
    public void Ten_million_cells_of_noise_give_a_page_under_ten_megabytes()
    {
        var outputs = Enumerable.Range(1, 6).Select(i => $"noise{i} = 'sin({i}e5*a*b)'");
        using var report = Written.Run(
            $"[grid]\na = {{ from = 1, to = 2, points = 4000 }}\nb = "
                + $"{{ from = 1, to = 2, points = 2500 }}\n[outputs]\n{string.Join('\n', outputs)}");
        Assert.InRange(new FileInfo(report.Page).Length, 3_000_000, 10_000_000);
        Assert.Contains(report.Texts("map-noise1"), text =>
            text.EndsWith("of the 4,000 × 2,500 cells", StringComparison.Ordinal));
    }
}
