using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;

namespace Sweep.Cli.Tests.Manual;

/// <summary>The README's <c>dotnet</c> commands need a fresh clone, so scripts/install-check runs those.</summary>
public sealed class ManualTests
{
    [Fact]
    public void The_commands_of_the_README_work()
    {
        using var folder = new ScratchFolder();
        var results = new ManualPage("README.md").Follow(folder);
        Assert.Contains(results, result =>
            result.Out.Contains("at eta = 0.556 and zeta = 0.158", StringComparison.Ordinal));
        Assert.True(File.Exists(folder.PathOf("runs/eta-zeta/report.html")));
    }

    [Fact]
    public void The_tutorial_gives_what_it_says()
    {
        using var folder = new ScratchFolder();
        var tutorial = new ManualPage("docs/tutorial.md");
        var results = tutorial.Follow(folder);
        var reports = string.Concat(
            Directory.GetFiles(folder.Root, "report.html", SearchOption.AllDirectories).Select(File.ReadAllText));
        Assert.NotEmpty(tutorial.Quotations);
        Assert.All(tutorial.Quotations, sentence =>
            Assert.True(reports.Contains(sentence, StringComparison.Ordinal), $"No report says: {sentence}"));

        var finalInfected = results.Where(result => result.Out.StartsWith("t,S,I,R", StringComparison.Ordinal))
            .Select(result =>
                double.Parse(result.Out.TrimEnd().Split('\n')[^1].Split(',')[2], CultureInfo.InvariantCulture));
        Assert.Equal([0, 0.05], finalInfected.Select(share => Math.Round(share, 2)));
    }

    [Fact]
    public void The_matrices_worked_by_hand_are_those_of_analyze()
    {
        using var folder = new ScratchFolder();
        var page = new ManualPage("docs/next-generation.md");
        var model = folder.Write("seir.model", page.Joined("ini"));

        var printed = InProcess.Run("analyze", model).Expect(0).Out.ReplaceLineEndings("\n");
        Assert.All(page.Joined("text").Split("\n\n"), part => Assert.Contains(part, printed, StringComparison.Ordinal));

        var json = JsonNode.Parse(InProcess.Run("analyze", model, "--json").Expect(0).Out);
        double[] Entries(string key) => [.. json[key].AsArray().SelectMany(row => row.AsArray().GetValues<double>())];
        var v = Entries("V");
        var determinant = (v[0] * v[3]) - (v[1] * v[2]);
        var inverse = new[] { v[3], -v[1], -v[2], v[0] }.Select(entry => entry / determinant);
        double[] computed = [.. Entries("F"), .. v, .. inverse, .. Entries("K")];
        Assert.Equal(page.MatrixEntries, computed.Select(entry => Math.Round(entry, 12)));
    }

    /// <summary>They are compiled apart from the tests, so that they can reach only what is public.</summary>
    [Fact]
    public void The_library_examples_print_what_the_page_shows()
    {
        using var folder = new ScratchFolder();
        var page = new ManualPage("docs/library.md");
        var program = Path.Combine(AppContext.BaseDirectory, "LibraryExample.dll");
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path).Split('.')[0] is "System" or "Sweep")
            .Select(path => $"\"-r:{path}\"");
        var options = folder.Write("options.rsp", string.Join('\n', references));
        Dotnet(
            folder,
            Compiler(),
            "-nologo",
            "-warnaserror",
            $"@{options}",
            $"-out:{program}",
            folder.Write("Program.cs", page.Joined("csharp")));

        var configuration = Path.ChangeExtension(SweepProcess.Assembly, "runtimeconfig.json");
        var dependencies = Path.ChangeExtension(SweepProcess.Assembly, "deps.json");
        var printed = Dotnet(folder, "exec", "--runtimeconfig", configuration, "--depsfile", dependencies, program);
        Assert.Equal(page.Joined("text"), printed.ReplaceLineEndings("\n"));
        Assert.All(["diagram/figures/bifurcation-R0", "peaks/figures/curve-sickest", "fit/figures/fit-ill"], figure =>
            Assert.True(File.Exists(folder.PathOf(figure + ".png")), figure));
        Assert.Equal(
            File.ReadAllText(folder.PathOf("peaks/report.html")), File.ReadAllText(folder.PathOf("run/report.html")));
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading_that_exist()
    {
        var pages = Directory.GetFiles(Repository.Root, "*.md")
            .Concat(Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md", SearchOption.AllDirectories));
        Assert.All(pages.SelectMany(page => new ManualPage(page).Targets), target =>
        {
            Assert.True(Path.Exists(target.File));
            Assert.True(target.Anchor == "" || new ManualPage(target.File).Anchors.Contains(target.Anchor));
        });
    }

    private static string Compiler() =>
        Directory.GetDirectories(
            Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", "sdk"),
            $"{Environment.Version.Major}.*")
        .Select(sdk => Path.Combine(sdk, "Roslyn", "bincore", "csc.dll"))
        .First(File.Exists);

    private static string Dotnet(ScratchFolder folder, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo("dotnet", arguments)
            {
                WorkingDirectory = folder.Root,
                RedirectStandardOutput = true,
            });
        var printed = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, printed);
        return printed;
    }
}
