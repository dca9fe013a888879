using Sweep.Fitting;
using Sweep.Models;
using Sweep.Studies;

namespace Sweep.Cli.Tests;

public sealed class InitAndModelsTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Fact]
    public void Init_writes_every_example_and_each_study_finds_its_files()
    {
        var demo = folder.PathOf("new/demo");

        InProcess.Run("init", demo).Expect(0);

        Assert.Equal(
            FilesIn(Repository.Example("")).Where(file => !file.StartsWith("runs", StringComparison.Ordinal)),
            FilesIn(demo));
        Assert.All(FilesIn(demo), file =>
            Assert.Equal(File.ReadAllBytes(Repository.Example(file)), File.ReadAllBytes(Path.Combine(demo, file))));

        // A study that draws from a fit's results cannot be read before that fit has run.
        var studies = Directory.GetFiles(demo, "*.toml")
            .Where(study => !File.ReadAllText(study).Contains("posterior.csv"));
        Assert.All(studies, study => Assert.NotEmpty(
            (File.ReadLines(study).Contains("[fit]") ? Fit.Load(study).Model : Study.Load(study).Model).States));
    }

    [Fact]
    public void Init_keeps_a_file_that_is_already_there()
    {
        var mine = folder.Write("my.model", "my work");

        var result = InProcess.Run("init", folder.Root).Expect(0);

        Assert.Equal("my work", File.ReadAllText(mine));
        Assert.Contains($"kept  {mine}", result.Out, StringComparison.Ordinal);
        Assert.True(File.Exists(folder.PathOf("eta-zeta.toml")));
        Assert.Contains(
            "is a file, not a folder",
            InProcess.Run("init", Path.Combine(mine, "demo")).Expect(2).Error,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Models_lists_each_built_in_model_and_prints_it_as_a_file()
    {
        var listed = InProcess.Run("models").Expect(0).Out.TrimEnd().Split('\n').Select(line => line.Split(' ')[0]);

        Assert.Equal(Model.BuiltInNames, listed);
        Assert.Equal(
            File.ReadAllText(Path.Combine(Repository.Root, "src", "Sweep.Models", "BuiltIn", "sisv.model")),
            InProcess.Run("models", "sisv").Expect(0).Out);
    }

    public void Dispose() => folder.Dispose();

    private static IEnumerable<string> FilesIn(string root) =>
        Directory.GetFiles(root, "*", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(root, file))
            .Order(StringComparer.Ordinal);
}
