using Sweep.Analysis;
using Sweep.Analysis.Bifurcations;
using Sweep.Models;

namespace Sweep.Reporting.Tests;

public sealed class ModelReportTests
{
    private static readonly Model Sis = Model.Parse(Written.Sis);

    [Fact]
    public void An_analysis_gives_R0_and_the_endemic_state()
    {
        using var report = new Written(folder =>
            AnalysisReport.Write(ModelAnalysis.Of(Sis), folder, "sweep analyze <it>"));
        Assert.StartsWith("R0 is 2, above 1", report.Findings.First(), StringComparison.Ordinal);
        Assert.Contains("One endemic equilibrium was found. It is stable with prevalence (I) = 0.5.", report.Findings);
        Assert.Equal(["eigenvalues", "elasticities"], report.Figures);
        Assert.Contains("<pre>sweep analyze &lt;it&gt;</pre>", report.Html, StringComparison.Ordinal);
        report.AssertFiguresAreSound();
    }

    [Fact]
    public void An_undefined_R0_is_given_as_a_reason_and_not_a_number()
    {
        var analysis = ModelAnalysis.Of(Model.Load("ssmir"), new Dictionary<string, double> { ["p"] = 0.5 });
        using var report = new Written(folder => AnalysisReport.Write(analysis, folder, ""));
        Assert.StartsWith("R0 is undefined: ", report.Findings.First(), StringComparison.Ordinal);
        Assert.DoesNotContain("elasticities", report.Figures);
    }

    [Fact]
    public void A_backward_bifurcation_has_a_fold_a_dashed_endemic_branch_and_a_band()
    {
        using var report = new Written(folder =>
            BifurcationReport.Write(Bifurcation.Trace(Model.Load("sisv"), "beta"), folder, ""));
        var m = 1.01;
        var q = 0.08;
        var critical = (m - (q / 0.2) + (2 / 0.2 * Math.Sqrt(0.2 * 0.8 * m * 0.3))) * q / (m * 0.32);
        Assert.Contains(
            report.Findings,
            finding =>
                finding.EndsWith(
                    FormattableString.Invariant($"down to R0c = {critical:0.####}."), StringComparison.Ordinal));
        Assert.All(report.Figures, figure =>
            Assert.Subset(
                report.Texts(figure).ToHashSet(),
                new HashSet<string> { "fold", "stable endemic", "unstable endemic", "R0c ≤ R0 < 1" }));
        Assert.Equal(["bifurcation-R0", "bifurcation-parameter"], report.Figures);
        report.AssertFiguresAreSound();
    }

    [Fact]
    public void A_forward_bifurcation_has_none_of_them()
    {
        using var report = new Written(folder => BifurcationReport.Write(Bifurcation.Trace(Sis, "gamma"), folder, ""));
        Assert.StartsWith(
            "R0 = 1 at gamma = 2. The bifurcation there is forward", report.Findings.First(), StringComparison.Ordinal);
        Assert.Empty(report.Texts("bifurcation-R0").Intersect(["fold", "unstable endemic", "R0c ≤ R0 < 1"]));
    }

    [Fact]
    public void A_phase_portrait_takes_the_plane_that_it_is_given_and_refuses_an_unknown_state()
    {
        var trajectory = Simulation.Run(Model.Load("seiqr"), 10);
        using var report = new Written(folder =>
            SimulationReport.Write(
                trajectory, folder, "", ("E", "Q"), [new Dictionary<string, double> { ["E(0)"] = 1.3 }]));
        Assert.Subset(report.Texts("phase-portrait").ToHashSet(), new HashSet<string> { "E", "Q" });
        Assert.Throws<InputException>(() =>
            SimulationReport.Write(trajectory, Path.GetDirectoryName(report.Page), "", ("E", "X")));
    }

    [Theory]
    [InlineData(Written.Sis, "phase-portrait states time-series", "with S = 0.5 and I = 0.5.")]
    [InlineData("x' = 3 - x", "phase-portrait time-series", "with x = 3.")]
    [InlineData("x' = 0*y\ny' = 0*x", "phase-portrait states time-series", "with x = 0 and y = 0.")]
    [InlineData("x' = x^2\nx(0) = 1", "", "There are no values to show.")]
    public void A_simulation_shows_its_course_or_why_it_failed(string model, string figures, string ending)
    {
        using var report = new Written(folder =>
            SimulationReport.Write(Simulation.Run(Model.Parse(model), 40), folder, ""));
        Assert.Equal(figures, string.Join(' ', report.Figures));
        Assert.EndsWith(ending, report.Findings.Last(), StringComparison.Ordinal);
        report.AssertFiguresAreSound();
    }
}
