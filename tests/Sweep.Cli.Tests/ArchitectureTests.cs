using System.Text.RegularExpressions;

namespace Sweep.Cli.Tests;

/// <summary>
/// Within a project, folders must depend one way, as the projects do. The files at a project's root are its public
/// face: they may use every folder, and every folder may use the plain types among them.
/// </summary>
public partial class ArchitectureTests
{
    private static readonly string Source = Path.Combine(Repository.Root, "src");

    public static TheoryData<string> Projects { get; } = [.. Directory.GetDirectories(Source).Select(Path.GetFileName)];

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folders_depend_on_each_other_in_a_circle(string project)
    {
        var uses = Dependencies(project);
        while (uses.Keys.FirstOrDefault(folder => !uses[folder].Overlaps(uses.Keys)) is { } lowest)
        {
            uses.Remove(lowest);
        }

        var circles = uses.Select(folder =>
            $"{folder.Key} uses {string.Join(", ", folder.Value.Intersect(uses.Keys))}");
        Assert.True(uses.Count == 0, string.Join("; ", circles));
    }

    [Fact]
    public void The_analysis_is_layered_from_scenarios_up_to_outputs()
    {
        string[] layers =
        [
            "Scenarios",
            "SteadyStates",
            "Reproduction",
            "Branches",
            "Equilibria",
            "Bifurcations",
            "Outputs",
        ];
        var uses = Dependencies("Sweep.Analysis");
        for (var layer = 1; layer < layers.Length; layer++)
        {
            Assert.Contains(layers[layer - 1], uses[layers[layer]]);
            Assert.Empty(uses[layers[layer - 1]].Intersect(layers[layer..]));
        }
    }

    [Theory]
    [InlineData("Sweep.Actors", @"\b(File|Directory|FileStream)\.", "Certificates.cs", "CertificateFolder.cs")]
    [InlineData("Sweep.Studies", @"\bAkka\b")]
    public void A_layer_does_not_reach_past_its_seam(
        string project, string forbidden, params string[] exceptions) => Assert.Empty(
        Files(Path.Combine(Source, project))
            .Where(file =>
                !exceptions.Contains(Path.GetFileName(file)) && Regex.IsMatch(File.ReadAllText(file), forbidden))
            .Select(Path.GetFileName));

    private static IEnumerable<string> Files(string folder) =>
        Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Where(file => !BuildOutput().IsMatch(file[Source.Length..]));

    private static Dictionary<string, HashSet<string>> Dependencies(string project) =>
        Directory.GetDirectories(Path.Combine(Source, project)).Where(folder => Files(folder).Any()).ToDictionary(
            Path.GetFileName,
            folder => Files(folder)
                .SelectMany(file => Regex.Matches(File.ReadAllText(file), Regex.Escape(project) + @"\.(\w+)"))
                .Select(match => match.Groups[1].Value)
                .Where(used => used != Path.GetFileName(folder))
                .ToHashSet());

    [GeneratedRegex(@"[\\/](bin|obj)[\\/]")]
    private static partial Regex BuildOutput();
}
