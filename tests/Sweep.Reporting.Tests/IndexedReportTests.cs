using Sweep.Analysis;
using Sweep.Models;
using Sweep.Reporting.Charts;

namespace Sweep.Reporting.Tests;

public sealed class IndexedReportTests
{
    /// <summary>Every group is alike, so R0 = b/g = 2, and half of each group is infected in the end.</summary>
    private static readonly Model Groups = Model.Parse("""
        index i, j = 1..16
        S[i] -> I[i]: b[i]*S[i]*sum(j, I[j])/16
        I[i] -> S[i]: g*I[i]
        origin 2021-07-01
        b[i] = 2
        g = 1
        S[i](0) = 0.9
        I[i](0) = 0.1
        """);

    [Fact]
    public void A_simulation_gives_totals_groups_and_dates()
    {
        using var report = new Written(folder => SimulationReport.Write(Simulation.Run(Groups, 100), folder, ""));
        Assert.Contains("The run ends at t = 100 (9 October 2021) with sum(S) = 8 and sum(I) = 8.", report.Findings);
        Assert.Equal(["groups-i", "phase-portrait", "states", "time-series"], report.Figures);
        Assert.Subset(
            report.Texts("time-series").ToHashSet(), new HashSet<string> { "sum(I)", "1 Jul", "12 Aug" });
        Assert.Subset(report.Texts("groups-i").ToHashSet(), new HashSet<string> { "S", "I", "1", "16" });
        report.AssertFiguresAreSound();
    }

    [Fact]
    public void An_analysis_adds_up_the_elements_and_says_what_was_inferred()
    {
        using var report = new Written(folder => AnalysisReport.Write(ModelAnalysis.Of(Groups), folder, ""));
        Assert.Contains(report.Findings, finding => finding.Contains("+1% for b[…]", StringComparison.Ordinal));
        Assert.Contains(
            "One endemic equilibrium was found. It is stable with prevalence (sum(I)) = 8.", report.Findings);
        Assert.Contains("<pre>infected I", report.Html, StringComparison.Ordinal);
        Assert.Contains("<td>sum(S)</td>", report.Html, StringComparison.Ordinal);
        Assert.Contains("Each list below has the first 12 of 32;", report.Html, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 9, "1 Jul|3 Jul|5 Jul|7 Jul|9 Jul")]
    [InlineData(10, 365, "Sep 2021|Nov 2021|Jan 2022|Mar 2022|May 2022|Jul 2022")]
    [InlineData(0, 3650, "2022|2024|2026|2028|2030")]
    [InlineData(0, 1, "0|0.2|0.4|0.6|0.8|1.0")]
    [InlineData(0, 1e7, "0|2M|4M|6M|8M|10M")]
    public void A_time_axis_has_round_dates_where_dates_can_mark_it(double from, double to, string expected)
    {
        var ticks = TimeAxis.Of(new DateTime(2021, 7, 1), from, to).Scale.Ticks(5);
        Assert.Equal(expected.Split('|'), ticks.Select(tick => tick.Text));
    }

    [Fact]
    public void A_date_stands_at_its_own_day()
    {
        var ticks = TimeAxis.Of(new DateTime(2020, 1, 15), 0, 100).Scale.Ticks(5);
        Assert.Equal(0.46, ticks.Single(tick => tick.Text == "Mar 2020").Position, 12);
    }
}
