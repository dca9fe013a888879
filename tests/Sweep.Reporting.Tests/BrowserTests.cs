using System.Globalization;
using Sweep.Analysis;
using Sweep.Models;
using Sweep.Reporting.Tests.Browsing;

namespace Sweep.Reporting.Tests;

public sealed class BrowserTests
{
    private const string Hostile = Written.Description;

    [BrowserFact]
    public async Task Pages_work_offline_and_hovering_reads_off_the_cell()
    {
        using var browser = new Browser();
        using var map = Written.Run($$"""
            [grid]
            beta = { from = 0.25, to = 5, points = 20 }
            gamma = [4, 0.03, 1, 0.7]
            [outputs]
            R0 = "R0"
            "{{Hostile}}" = "-1e-40*exp(40*beta)*gamma"
            root = "sqrt(beta - 1)"
            critical = "threshold(a)"
            spreads = "R0 > 1"
            """);
        await browser.Open(map.Page);
        double[] gammas = [0.03, 0.7, 1, 4];
        foreach (var (figure, column, row) in new[] { (0, 0, 0), (0, 19, 3), (1, 7, 1), (2, 2, 2), (4, 12, 0) })
        {
            var beta = 0.25 * (column + 1);
            var gamma = gammas[row];
            var cell = await browser.Hover(figure, (column + 0.5) / 20, (row + 0.5) / 4);
            Assert.Equal((beta, gamma), (Number(cell["beta"]), Number(cell["gamma"])));
            Near.Relative(beta / gamma, Number(cell["R0"]), 5e-5);
            Near.Relative(-1e-40 * Math.Exp(40 * beta) * gamma, Number(cell[Hostile]), 5e-5);
            Assert.Equal(beta < 1, cell["root"] == "failed");
            Assert.Equal(beta > gamma ? "yes" : "no", cell["spreads"]);
            Assert.Equal("missing", cell["critical"]);
        }

        Assert.Equal(0, (int)await browser.Evaluate("document.images.length"));
        Assert.StartsWith(
            Hostile,
            (string)await browser.Evaluate("document.querySelector('.lede').textContent"),
            StringComparison.Ordinal);

        using var slices = Written.Run(
            "[grid]\ngamma = [1, 2]\nbeta = [1, 2, 3, 4]\na = [1, 2, 3]\n[outputs]\nsum = '100*gamma + 10*beta + a'");
        await browser.Open(slices.Page);
        Assert.Equal("232", (await browser.Hover(1, 0.6, 0.5))["sum"]);

        using var analysis = new Written(folder =>
            AnalysisReport.Write(ModelAnalysis.Of(Model.Load("seihcrd")), folder, ""));
        await browser.Open(analysis.Page);
        Assert.True((bool)await browser.Evaluate(
            "(([above, below]) => above.getBoundingClientRect().bottom <= "
                + "below.getBoundingClientRect().top)(document.querySelector('mfrac').children)"));
        Assert.True(
            (bool)await browser.Evaluate(
                "document.fonts.ready.then(fonts => [...fonts].filter(font => font.status === "
                    + "'loaded').length === 2)"));

        Assert.Empty(browser.Errors);
        Assert.Equal(
            new[] { map, slices, analysis }.Select(report => new Uri(report.Page).AbsoluteUri), browser.Requests);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
