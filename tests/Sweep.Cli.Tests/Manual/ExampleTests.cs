using Sweep.Analysis;
using Sweep.Models;
using Sweep.Reporting.Analyses;

namespace Sweep.Cli.Tests.Manual;

/// <summary>The figures that examples.md quotes, each from the one scenario that it is about.</summary>
public sealed class ExampleTests
{
    [Theory]
    [InlineData("coverage", "closure", 0.33)]
    [InlineData("closure", "coverage", 0.28)]
    public void One_measure_in_full_needs_some_of_the_other(string full, string other, double needed)
    {
        var analysis = ModelAnalysis.Of(Load("ages"), new Dictionary<string, double> { [full] = 1 });
        Near.Absolute(needed, analysis.Parameters.Single(effect => effect.Name == other).Threshold.Value, 0.005);
    }

    [Theory]
    [InlineData(5000, 0.11)]
    [InlineData(140_000, 0.85)]
    public void A_later_lockdown_lets_more_be_infected(double upper, double infected)
    {
        var run = Simulation.Run(Load("trigger"), 365, set: new Dictionary<string, double> { ["upper"] = upper });
        Near.Absolute(infected, 1 - (run["S"][^1] / 1e6), 0.01);
    }

    [Fact]
    public void A_campaign_every_two_years_must_reach_nearly_half()
    {
        var analysis = ModelAnalysis.Of(Load("campaigns"));
        Near.Absolute(0.47, analysis.Parameters.Single(effect => effect.Name == "p").Threshold.Value, 0.005);
        Assert.StartsWith(
            "The periodic R0 is 0.9166, below 1", AnalysisFindings.Of(analysis).First().Text, StringComparison.Ordinal);
    }

    [Fact]
    public void The_page_lists_every_study()
    {
        var page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "examples.md"));
        Assert.All(Directory.GetFiles(Repository.Example(""), "*.toml"), study =>
            Assert.Contains($"`{Path.GetFileNameWithoutExtension(study)}`", page, StringComparison.Ordinal));
    }

    private static Model Load(string name) => Model.Load(Repository.Example(name + ".model"));
}
