using System.Globalization;
using Sweep.Models;
using Sweep.Reporting.Runs;
using Sweep.Studies;
using Sweep.Studies.Runs;

namespace Sweep.Reporting.Tests;

public sealed class RunReportTests
{
    private const string Line = "[grid]\nbeta = { from = 0.05, to = 3.95, points = 40 }\n";
    private const string Draws = "[uncertain]\ngamma = 'uniform(1, 2)'\na = 'uniform(0, 1)'\n[sampling]\ndraws = 200\n";
    private const string Table = "[scenarios]\nfile = 'cases.csv'\n";
    private const string Outputs = "[outputs]\nR0 = 'R0'\n";

    private static readonly (string, string) Cases = ("cases.csv", "name,gamma\nslow,0.5\n<b>fast</b>,4\n");

    [Theory]
    [InlineData(Outputs, "")]
    [InlineData(Line + Outputs + "way = 'regime(beta)'", "curve-R0 curve-way")]
    [InlineData(Line + "a = [1]\n" + Outputs, "curve-R0")]
    [InlineData("[grid]\na = [1]\nb = [2]\n" + Outputs, "curve-R0")]
    [InlineData(Line + "gamma = [1, 2]\na = [1, 2]\nb = [1, 5, 7]\n" + Outputs, "map-R0 marginals-R0")]
    [InlineData(Table + Outputs, "scenarios-R0")]
    [InlineData("until = 5\n" + Table + "[outputs]\ntop = 'peak(I)'", "scenarios-top trajectories")]
    [InlineData(Table + Line + Outputs, "curve-R0")]
    [InlineData(Table + Line + "a = [1, 2]\n" + Outputs, "map-R0 marginals-R0")]
    [InlineData(Line + Draws + Outputs, "curve-P-R0-1 curve-mean-R0")]
    [InlineData(Line + "b = [1, 2]\n" + Draws + Outputs + "up = 'R0 > 1'", "map-P-up map-mean-R0")]
    [InlineData(
        "until = 5\n" + Draws + "indices = true\n[bands]\nevery = 1\nof = ['I']\n" + Outputs + "same = 'b'",
        "fan-I histogram-R0 histogram-same prcc-R0 sobol-R0")]
    public void Each_shape_of_study_gets_its_figures(string study, string figures)
    {
        using var report = Written.Run(study, Cases);
        Assert.Equal(figures, string.Join(' ', report.Figures));
        Assert.NotEmpty(report.Findings);
        report.AssertFiguresAreSound();
    }

    [Fact]
    public void The_findings_count_the_scenarios_below_the_threshold()
    {
        using var report = Written.Run(Line + Outputs);
        Assert.Equal(
            ["R0 is below 1 in 25% of the scenarios (10 of 40).", "R0 ranges from 0.05 to 3.95."], report.Findings);
    }

    [Theory]
    [InlineData(
        "beta = [0.5, 1, 1.5]",
        "fit = 'rmse(I, seen)'",
        "The best fit is at the edge of the grid in beta, so a better one may lie beyond it.")]
    [InlineData("beta = [1.5, 2, 10]", "fit = 'rmse(I, seen)'", "")]
    [InlineData("gamma = [0, 3, 4]", "fit = 'rmse(I, full)'", "")]
    [InlineData(
        "beta = [0.5, 2]", "day = 'peak_time(I)'", "Where day is 5, the peak may lie beyond the end of the run.")]
    [InlineData("beta = [0.2, 0.5]", "day = 'peak_time(I)'", "")]
    public void A_result_that_the_bounds_of_the_study_may_have_set_says_so(string axis, string output, string caveat)
    {
        using var report = Written.Run(
            $"until = 5\ndata = {{ file = 'd.csv', time = 'day' }}\ngrid.{axis}\noutputs.{output}",
            ("d.csv", "day,seen,full\n5,0.37,1"));
        Assert.Equal(caveat, string.Concat(report.Findings.Skip(1)));
    }

    [Theory]
    [InlineData("[grid]\nbeta = [2, 3]\nphi = [0.1, 0.3]", "at phi = 0.1.")]
    [InlineData("[grid]\n'I(0)' = [0.05, 0.1]\nphi = [0.1, 0.3]", "at phi = 0.1.")]
    [InlineData(
        "[grid]\nphi = [0.1, 0.3]\n[uncertain]\nbeta = 'uniform(2, 3)'\n[sampling]\ndraws = 4", "at phi = 0.1.")]
    [InlineData("[grid]\ngamma = [0.5, 1]\nphi = [0.1, 0.3]", "at gamma = 1 and phi = 0.1.")]
    public void The_place_of_a_least_value_names_only_the_inputs_that_move_it(string design, string place)
    {
        using var report = Written.Run(
            design + "\n[outputs]\nR0c = 'R0c(beta)'", ("my.model", Model.Load("sisv").Text));
        Assert.Contains($"The least R0c is 0.6869, {place}", report.Findings);
    }

    [Theory]
    [InlineData("R0c = 'R0c(beta)'", "phi")]
    [InlineData("cases = 'final(C)'", "phi share")]
    [InlineData("cost = 'price*R0'", "phi price")]
    [InlineData("cost = 'price^2'", "price")]
    public void A_drawn_input_is_named_only_if_a_formula_carries_it_to_the_output(string output, string named)
    {
        using var folder = new ScratchFolder();
        folder.Write("my.model", Model.Load("sisv").Text + "\ndC/dt = share*I\nshare = 0.5\nprice = 1");
        var drawn = "phi = 'uniform(0.1, 0.3)', share = 'uniform(0, 1)', price = 'uniform(1, 2)'";
        var text = $"model = 'my.model'\nuntil = 1\nuncertain = {{ {drawn} }}\nsampling.draws = 4\noutputs.{output}";
        var results = new InMemoryStudy(Study.Parse(text, folder: folder.Root)).Run();

        var view = OutputView.Of(results)[0];
        var place = Influences.At(view.Summary.Numbers.Min, view, results);
        Assert.Equal(named, string.Join(' ', place.Select(input => input.Name)));
    }

    [Fact]
    public void A_map_of_regimes_comes_first_and_says_what_it_does_not_tell()
    {
        using var report = Written.Run(Line + "gamma = [1, 2]\n" + Outputs + "way = 'regime(beta)'");
        Assert.Equal(["map-way", "map-R0"], report.FiguresInOrder.Take(2));
        Assert.Single(report.Findings, finding =>
            finding.EndsWith("outcome() tells what happens.", StringComparison.Ordinal));
    }

    [Fact]
    public void R0_of_a_model_that_changes_with_time_is_said_to_be_that_at_the_start()
    {
        using var report = Written.Run(
            Outputs, ("my.model", Written.Sis.Replace("gamma = 1", "gamma = 1 + t", StringComparison.Ordinal)));
        Assert.Equal(
            [
                "R0 is 2.",
                "The equations depend on t. R0 and the equilibria are those at t = 0. "
                    + "If the model repeats, a 'period' line gives the periodic R0.",
            ],
            report.Findings);
    }

    [Fact]
    public void Failed_draws_stand_beside_each_statistic_that_they_affect_and_no_other()
    {
        using var report = Written.Run(Draws + Outputs + "root = 'sqrt(gamma - 1.25)'");
        const string leftOut = "50 failed draws left out";
        Assert.Equal(
            ["root"],
            report.Findings
                .Where(finding => finding.Contains(leftOut, StringComparison.Ordinal))
                .Select(finding => finding.Split(' ')[0]));
        Assert.Equal(
            ["histogram-root", "prcc-root"],
            report.Figures.Where(figure =>
                report.Texts(figure).Exists(text => text.Contains(leftOut, StringComparison.Ordinal))));
    }

    [Fact]
    public void Names_stay_text_in_the_page_the_figures_and_the_file_names()
    {
        var model = Written.Sis.Replace("beta", "β", StringComparison.Ordinal)
            .Replace("transmission", "<i>\u0001</i>", StringComparison.Ordinal);
        var study = $"{Table}[outputs]\n'../../x' = 'β'\nX = 'β'\n'<svg>' = 'R0'\n'{new string('界', 90)}' = 'gamma'";
        using var report = Written.Run(study, Cases, ("my.model", model));
        Assert.Equal(
            ["scenarios-X-2", "scenarios-svg", "scenarios-x", "scenarios-" + new string('界', 50)], report.Figures);
        Assert.Contains("<b>fast</b>", report.Texts("scenarios-svg"));
        Assert.DoesNotMatch("<b>|<i>|<svg>|\u0001", report.Html);
    }

    [Fact]
    public void The_page_is_the_same_in_any_culture()
    {
        var study = Line + "b = [-1.5, 2000000]\n" + Draws + Outputs + "low = '-b*a'";
        var model = ("my.model", Written.Sis.Replace("b = 1", "b = -1", StringComparison.Ordinal));
        using var plain = Written.Run(study, model);
        var usual = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("")
        {
            NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NegativeSign = "~" },
        };
        try
        {
            using var local = Written.Run(study, model);
            Assert.Equal(plain.Html, local.Html);
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }
}
