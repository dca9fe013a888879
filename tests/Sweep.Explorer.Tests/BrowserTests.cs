using System.IO.Compression;
using Sweep.Cli.Tests;
using Sweep.Reporting.Tests.Browsing;

namespace Sweep.Explorer.Tests;

public sealed class BrowserTests : IDisposable
{
    private const string Hostile = "<img src=x onerror=alert(1)>";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [BrowserFact]
    public async Task A_user_moves_zooms_clicks_breaks_mends_and_runs_the_download_to_the_same_numbers()
    {
        using var sweep = new SweepProcess(["explore", Repository.Example("eta-zeta.toml"), "--no-open"], folder.Root);
        using var browser = new Browser();
        var page = new PageDriver(browser);
        sweep.WaitUntil(() => sweep.Out.EndsWith('\n'), "its address");
        var address = sweep.Out.Trim();
        await browser.Open(address);
        await page.Settle();

        // R0 is above 1, and red, without distancing, and below 1, and blue, with it.
        Assert.Contains("R0 = 1", await page.Text("#legend"), StringComparison.Ordinal);
        Assert.True(await page.Pixel(0.05, 0.2) is [var red, _, var blue] && red > blue + 50);
        Assert.True(await page.Pixel(0.95, 0.2) is [var less, _, var more] && more > less + 50);

        var before = await page.Read(0.2, 0.3);
        await page.Click("[data-input=beta0] [type=range]", across: 0.6);
        var beta0 = await page.Value("[data-input=beta0] .number");
        Assert.InRange(Samples.Number(beta0), 0.28, 0.32);
        Assert.True((await page.Read(0.2, 0.3))["R0"] > 1.2 * before["R0"]);

        await page.Choose("#points", "26");
        await page.Choose("#output", "beds");
        await page.Drag(0.21, 0.4, 0.6, 0.79);
        Assert.Equal(("0.2", "0.6"), (await page.Value("#x-from"), await page.Value("#x-to")));
        Assert.Equal(("0.4", "0.8"), (await page.Value("#y-from"), await page.Value("#y-to")));

        var cell = await page.Read(0.25, 0.75);
        await page.Click("#plot", 0.25, 0.75);
        await page.WaitForText("#part-bifurcation", "Prevalence against beta0");
        Assert.Contains("hospital_beds", await page.Text("#part-trajectory"), StringComparison.Ordinal);
        Assert.Contains("endemic", await page.Text("#part-equilibria"), StringComparison.Ordinal);
        Near.Relative(cell["R0"], Samples.Number(await page.Text("#part-outputs dd")), 1e-5);

        await page.Click("#model-tab");
        var model = await page.Value("#text");
        await page.Fill("#text", model.Replace("dE/dt = force", "dE/dt = farce", StringComparison.Ordinal));
        await page.WaitForText("#problems", "Line 7: 'farce' is not defined");
        Assert.StartsWith("dE/dt = farce", await page.Text("#lines .error"), StringComparison.Ordinal);
        Assert.Equal(cell, await page.Read(0.25, 0.75));

        await page.Reload();
        await page.WaitForText("#problems", "Line 7");
        Assert.Equal(beta0, await page.Value("[data-input=beta0] .number"));
        Assert.Equal(cell, await page.Read(0.25, 0.75));

        await page.Fill("#text", model.Replace("force = (1", "force = 2*(1", StringComparison.Ordinal));
        await page.WaitForText("#model-badge", "edited");
        var mended = await page.Read(0.25, 0.75);
        Near.Relative(2 * cell["R0"], mended["R0"], 2e-5);
        Assert.Equal("", await page.Text("#problems"));

        await page.Click("#download");
        var zip = await browser.Download(folder.PathOf("saved"), () => page.Click("[data-format=study]"));
        await ZipFile.ExtractToDirectoryAsync(zip, folder.PathOf("saved"));
        InProcess.Run("run", Path.ChangeExtension(zip, "toml"), "--out", folder.PathOf("run"), "--no-report").Expect(0);
        double[] Column(string name) => Samples.Column(Path.Combine(folder.PathOf("run"), "results.csv"), name);
        Assert.Equal(26 * 26, Column("beds").Length);
        foreach (var (column, row) in new[] { (0, 0), (25, 25), (6, 19), (20, 3) })
        {
            // The page shows six digits.
            var shown = await page.Read((column + 0.5) / 26, (row + 0.5) / 26);
            Assert.All(shown, pair => Near.Relative(Column(pair.Key)[(column * 26) + row], pair.Value, 6e-6));
        }

        Assert.Empty(browser.Errors);
        Assert.All(browser.Requests, request => Assert.StartsWith(address, request, StringComparison.Ordinal));
    }

    [BrowserFact]
    public async Task It_works_by_keyboard_on_a_narrow_screen_follows_the_disk_and_keeps_text_as_text()
    {
        var model = Samples.Sir.Replace("# ", $"# {Hostile}", StringComparison.Ordinal);
        folder.Write("m.model", model);
        folder.Write("rows.csv", $"name,beta,cover\n{Hostile},0.3,0.1\nother,0.9,0.5\n");
        using var server = new ExplorerServer(folder.Write("s.toml", $"""
            # {Hostile}
            model = "m.model"
            scenarios.file = "rows.csv"
            outputs."{Hostile}" = "R0"
            """));
        using var browser = new Browser();
        var page = new PageDriver(browser);
        await browser.Open(server.Address);
        await browser.Resize(360, 740);
        await page.Settle();

        await page.Fill("[data-input=gamma] .number", "1/4");
        await browser.Press("Enter", 13);
        await page.Settle();
        await browser.Evaluate("document.getElementById('map').focus()");
        await browser.Press("+", 187);
        await page.Settle();
        Assert.Equal(("0.4", "0.8"), (await page.Value("#x-from"), await page.Value("#x-to")));
        await browser.Press("ArrowRight", 39);
        await browser.Press("Enter", 13);
        await page.WaitForText("#part-outputs", Hostile);
        Assert.Equal("beta = 0.602, cover = 0.3", await page.Text("#point"));
        Near.Relative(0.602 * 0.7 * 4, Samples.Number(await page.Text("#part-outputs dd")), 1e-5);
        Assert.Equal(0, (int)await browser.Evaluate("document.body.scrollWidth - document.body.clientWidth"));

        await page.Fill("[data-input=gamma] .number", "1,000");
        await browser.Press("Enter", 13);
        await page.WaitForText("#alerts", "is not a number");

        folder.Write("m.model", model.Replace("N = 1000", "N = 2000", StringComparison.Ordinal));
        await page.WaitForText("#part-outputs dd", "3.3712");
        folder.Write("m.model", model + "\n" + Hostile);
        await page.WaitForText("#alerts", "m.model:12");

        // Edits in the page outlast a change on the disk.
        await page.Click("#model-tab");
        await page.Fill("#text", model + "\n# mine");
        await page.WaitForText("#model-badge", "edited");
        folder.Write("m.model", model + "\n# theirs");
        await page.WaitForText("#model-badge", "file changed");
        await page.Reload();
        Assert.EndsWith("# mine", await page.Value("#text"), StringComparison.Ordinal);

        Assert.Equal(Hostile, await page.Text("#description"));
        Assert.Equal(Hostile, await page.Text(".mark span"));
        Assert.Equal(1, (int)await browser.Evaluate("document.querySelectorAll('img').length"));
        Assert.Empty(browser.Errors);
    }
}
