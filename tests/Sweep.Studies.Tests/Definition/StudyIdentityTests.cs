using System.Text;
using System.Text.Json.Nodes;
using Sweep.Models;
using Sweep.Studies.Definition;

namespace Sweep.Studies.Tests.Definition;

/// <summary>What a study's fingerprint covers, and what survives packing.</summary>
public sealed class StudyIdentityTests : IDisposable
{
    private static readonly Dictionary<string, string> Files = new()
    {
        ["s.toml"] = """
            # A question
            model = "m.model"
            until = 10
            set = { gamma = 0.5 }
            scenarios.file = "rows.csv"
            grid.beta = { from = 1, to = 2, points = 3 }
            uncertain."I(0)" = "uniform(1, 2)"
            sampling = { draws = 5, seed = 1, method = "lhs" }
            data = { file = "d.csv", time = "day" }
            solver.rtol = 1e-8
            outputs = { fit = "rmse(I, cases)", R0 = "R0" }
            """,
        ["m.model"] =
            "S' = -beta*S*I/N\nI' = beta*S*I/N - gamma*I\ninfected I\nnew I = beta*S*I/N\nbeta = 3 in [0, 9]\ngamma = "
            + "4 # recovery\nN = 6\nS(0) = 99",
        ["rows.csv"] = "name,N\ntown,100\ncity,1000",
        ["d.csv"] = "day,cases,deaths\n1,20,7\n2,30,8",
    };

    private static readonly string Fixtures =
        Path.Combine(Repository.Root, "tests", "Sweep.Studies.Tests", "Definition", "Fixtures");

    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData("until = 10", "until = 11", true)]
    [InlineData("gamma = 0.5", "gamma = 0.6", true)]
    [InlineData("points = 3", "points = 4", true)]
    [InlineData("points = 3", "points = 3, scale = 'log'", true)]
    [InlineData("uniform", "loguniform", true)]
    [InlineData("(1, 2)", "(1, 3)", true)]
    [InlineData("draws = 5", "draws = 6", true)]
    [InlineData("seed = 1", "seed = 2", true)]
    [InlineData("lhs", "sobol", true)]
    [InlineData("1e-8", "1e-7", true)]
    [InlineData("rmse", "mape", true)]
    [InlineData("fit =", "misfit =", true)]
    [InlineData("- gamma*I", "- gamma*I*I", true)]
    [InlineData("new I = ", "new I = 0.5*", true)]
    [InlineData("[0, 9]", "[0, 8]", true)]
    [InlineData("99", "98", true)]
    [InlineData("town", "village", true)]
    [InlineData("1000", "2000", true)]
    [InlineData("2,30", "2,31", true)]
    [InlineData("2,30", "3,30", true)]
    [InlineData("A question", "Another", false)]
    [InlineData("recovery", "removal", false)]
    [InlineData("gamma = 4", "gamma = 5", false)]
    [InlineData("beta = 3", "beta = 2", false)]
    [InlineData("gamma = 0.5", "gamma = '1/2'", false)]
    [InlineData("solver.rtol = 1e-8", "", false)]
    [InlineData("\n", "\r\n\r\n", false)]
    [InlineData("30,8", "30,9", false)]
    [InlineData("1,20,7\n2,30,8", "2,30,8\n1,20,7", false)]
    public void The_fingerprint_changes_exactly_when_the_results_could(string before, string after, bool changes)
    {
        Assert.Contains(Files.Values, text => text.Contains(before, StringComparison.Ordinal));

        var original = Load(text => text);
        var edited = Load(text => text.Replace(before, after, StringComparison.Ordinal));

        Assert.Equal(changes, original.Fingerprint != edited.Fingerprint);
        Assert.Equal(changes, !StudyMeaning.AreSame(original, edited));
    }

    /// <summary>
    /// The built-in models, and generated ones that meet every simplification, as version 1.0.0 hashed them.
    /// </summary>
    [Fact]
    public void A_study_of_format_1_has_the_fingerprint_that_the_first_release_gave_it()
    {
        var cases = JsonNode.Parse(File.ReadAllText(Path.Combine(Fixtures, "fingerprints-1.json"))).AsArray();

        Assert.All(cases, stored =>
        {
            folder.Write("m.model", (string)stored["model"]);
            Assert.Equal(
                (string)stored["fingerprint"], Study.Parse((string)stored["study"], folder: folder.Root).Fingerprint);
        });
    }

    [Theory]
    [InlineData("Format1Graph.cs")]
    [InlineData("Format1Binder.cs")]
    [InlineData("StudyFingerprint.cs")]
    public void The_fingerprint_reads_no_compiled_formula(string file)
    {
        var source = File.ReadAllText(Path.Combine(Repository.Root, "src", "Sweep.Studies", "Definition", file));

        Assert.DoesNotMatch(
            @"Sweep\.Symbolic|Models\.Outputs|\.States\b|study\.Outputs|\.Family\b|Series\.Formulas", source);
    }

    [Fact]
    public void A_packed_study_needs_none_of_its_files()
    {
        var study = Load(text => text, "gamma=0.25");
        var packed = study.Pack();
        Array.ForEach(Directory.GetFiles(folder.Root), File.Delete);

        var unpacked = Study.Unpack(packed);

        Assert.Equal((study.Fingerprint, "s", 0.25), (unpacked.Fingerprint, unpacked.Name, unpacked.Set["gamma"]));
        Assert.Equal(packed, unpacked.Pack());
        Assert.DoesNotContain(folder.Root, Encoding.UTF8.GetString(packed), StringComparison.Ordinal);
    }

    [Fact]
    public void Unpacking_opens_no_path_and_takes_no_built_in_model()
    {
        var path = Load(text => text).Files[1].Name;
        foreach (var model in new[] { path, "sir" })
        {
            var study = new StudyFile(
                StudyFile.StudyRole, "s.toml", Encoding.UTF8.GetBytes($"model = '{model}'\noutputs.R0 = 'R0'"));
            var packed = new StudyPackage([study], new Dictionary<string, double>()).ToBytes();

            Assert.Contains(
                "does not hold",
                Assert.Throws<InputException>(() => Study.Unpack(packed)).Message,
                StringComparison.Ordinal);
        }
    }

    [Fact]
    public void A_study_packed_by_the_first_release_keeps_its_meaning_and_fingerprint()
    {
        var stored = Study.Unpack(File.ReadAllBytes(Path.Combine(Fixtures, "format-1.study")));

        Assert.Equal(Load(text => text, "gamma=0.25").Fingerprint, stored.Fingerprint);

        // Run folders store the fingerprint, so a release that changed it would not know their runs.
        Assert.Equal("644b74c58ac92f0f54c8ea5a0f182186", stored.Fingerprint);
    }

    [Fact]
    public void Damaged_packages_are_read_or_refused_and_nothing_else()
    {
        var packed = Load(text => text, "gamma=0.25").Pack();

        Damage.To(packed)
            .Check(300, bytes => Assert.True(Record.Exception(() => Study.Unpack(bytes)) is null or InputException));
    }

    public void Dispose() => folder.Dispose();

    private Study Load(Func<string, string> edit, params string[] assignments)
    {
        foreach (var (name, text) in Files)
        {
            folder.Write(name, edit(text));
        }

        return Study.Load(folder.PathOf("s.toml"), assignments);
    }
}
