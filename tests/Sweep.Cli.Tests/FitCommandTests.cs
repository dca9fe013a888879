using System.Text.Json;
using Sweep.Cli.Tests.Manual;

namespace Sweep.Cli.Tests;

public sealed class FitCommandTests
{
    [Fact]
    public void The_fitting_tutorial_gives_what_it_says()
    {
        using var folder = new ScratchFolder();
        var tutorial = new ManualPage("docs/fitting-tutorial.md");

        var results = tutorial.Follow(folder);

        var reports = string.Concat(
            Directory.GetFiles(folder.Root, "report.html", SearchOption.AllDirectories).Select(File.ReadAllText));
        Assert.NotEmpty(tutorial.Quotations);
        Assert.All(tutorial.Quotations, sentence =>
            Assert.True(reports.Contains(sentence, StringComparison.Ordinal), $"No report says: {sentence}"));
        Assert.Contains(results, result => result.Error.Contains("Data: 62 days, 1 July 2021 to 31 August 2021"));
        Assert.All(["fit-new_cases", "residuals", "profiles", "posterior", "pairs"], figure =>
            Assert.True(File.Exists(folder.PathOf($"runs/indonesia-fit/figures/{figure}.png")), figure));
    }

    [Fact]
    public void A_fit_that_has_not_converged_says_so_first_and_exits_with_3_even_when_it_is_already_complete()
    {
        using var folder = new ScratchFolder();
        var policy = File.ReadAllText(Repository.Example("cheapest-policy.toml")).Replace("R0 < 1", "R0 < 0");
        string[] command = ["fit", folder.Write("p.toml", policy), "--out", folder.PathOf("out"), "--no-report"];

        Assert.StartsWith("The fit has not converged", InProcess.Run(command).Expect(3).Out);
        Assert.StartsWith("The fit has not converged", InProcess.Run(command).Expect(3).Out);
        using var json = JsonDocument.Parse(File.ReadAllText(folder.PathOf("out/fit.json")));
        Assert.False(json.RootElement.GetProperty("converged").GetBoolean());
    }
}
