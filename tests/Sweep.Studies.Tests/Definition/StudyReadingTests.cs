using System.Text.RegularExpressions;
using Sweep.Analysis;
using Sweep.Models.Outputs;
using Sweep.Numerics.Sampling;

namespace Sweep.Studies.Tests.Definition;

public sealed class StudyReadingTests
{
    /// <summary>A fit is no study, and a study of a posterior can be read only after its fit has run.</summary>
    public static TheoryData<string> Examples =>
    [
        .. Directory.GetFiles(Repository.Example(""), "*.toml")
            .Where(path => !Regex.IsMatch(File.ReadAllText(path), @"^\[fit\]|posterior\.csv""", RegexOptions.Multiline))
            .Select(Path.GetFileName),
    ];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_loads_and_says_what_it_asks(string name)
    {
        var study = Study.Load(Repository.Example(name));

        Assert.Equal(Path.GetFileNameWithoutExtension(name), study.Name);
        Assert.NotEmpty(study.Description);
        Assert.NotEmpty(study.Outputs);
    }

    [Fact]
    public void The_first_example_has_its_grid_data_and_outputs_in_order()
    {
        var study = Study.Load(Repository.Example("eta-zeta.toml"));
        var data = study.Data.Observations;

        Assert.Equal(["eta", "zeta"], study.Varied);
        Assert.Equal(251_001, study.Cells);
        Assert.Equal(["R0", "beds", "beds_day", "icu", "deaths", "misfit"], study.Outputs.Select(o => o.Name));
        Assert.Equal(["new_cases", "hospital_beds", "icu_beds"], study.Outputs[^1].Measures.Select(m => m.Column));
        Assert.Equal(Enumerable.Range(0, 62).Select(day => (double)day), data.Times);
        Assert.Equal(new DateTime(2021, 7, 1), study.Data.Start);
        Assert.Equal([24836, 25830], data.Columns["new_cases"][..2]);
        Assert.Equal(["study", "model", "data"], study.Files.Select(file => file.Role));
    }

    [Fact]
    public void Draws_and_bands_are_read()
    {
        var study = Study.Load(Repository.Example("uncertainty.toml"));

        Assert.Equal(new(65536, SamplingMethod.Sobol, 1, true), study.Sampling);
        Assert.Equal(0.2, study.Set["zeta"]);
        Assert.Equal((0, 1), (study.Uncertain[0].Distribution.Minimum, study.Uncertain[0].Distribution.Maximum));
        Assert.Equal([0.064, 0.2], study.Uncertain[3].Distribution.Arguments);
        Assert.Equal(["I", "H", "C"], study.Bands.Labels);
        Assert.Equal(Enumerable.Range(0, 366).Select(day => (double)day), study.Bands.Series.Times);
    }

    [Theory]
    [InlineData(0.4, 0.1, new[] { 0, 0.1, 0.2, 0.3, 0.4 })]
    [InlineData(10, 4, new double[] { 0, 4, 8, 10 })]
    [InlineData(1, 5, new double[] { 0, 1 })]
    public void Bands_end_at_the_end_time(double until, double every, double[] times)
    {
        var study = Study.Parse(FormattableString.Invariant($$"""
            model = "sir"
            until = {{until}}
            uncertain = { beta = "normal(sd = 0.1, mean = 1/2)" }
            sampling.draws = 1e3
            outputs.R0 = "R0"
            bands = { of = "I", every = {{every}} }
            """));

        Assert.Equal(times, study.Bands.Series.Times);
        Assert.Equal([0.5, 0.1], study.Uncertain[0].Distribution.Arguments);
        Assert.Equal(new(1000, SamplingMethod.LatinHypercube, 0, false), study.Sampling);
    }

    [Fact]
    public void Values_given_apart_replace_those_of_the_file()
    {
        using var folder = new ScratchFolder();
        var path = folder.Write("s.toml", "model = 'sir'\n[set]\nbeta = 1\nalpha = '1/4'\n[outputs]\nR0 = 'R0'");

        var study = Study.Load(path, ["beta=1/8", "I(0)=3"]);

        Assert.Equal(new Dictionary<string, double> { ["beta"] = 0.125, ["alpha"] = 0.25, ["I(0)"] = 3 }, study.Set);
        Assert.Equal(1, study.Cells);
        Assert.Equal(
            study.Fingerprint,
            Study.Load(path, new Dictionary<string, double> { ["I(0)"] = 3, ["beta"] = 0.125 }).Fingerprint);
    }

    [Fact]
    public void A_study_pasted_from_a_word_processor_means_the_same()
    {
        const string Clean =
            "model = \"sir\"\nuntil = 5\n[grid]\nmu1 = [1e-3]\n[solver]\nmethod = 'stiff'\n[outputs]\nmisfit = "
            + "\"final(I)^2 - 1\"\n";
        const string Pasted =
            "\uFEFFmodel\u00A0= “sir”\r\nuntil = 5 # it’s \u0007\r\n\u200B[grid]\r\nmu₁ = "
            + "[1e−3]\r\n[solver]\r\nmethod = ‘stiﬀ’\r\n[outputs]\r\nmisﬁt = \"ﬁnal(𝐼)² – 1”";

        var study = Study.Parse(Pasted);

        Assert.Equal(Study.Parse(Clean).Fingerprint, study.Fingerprint);
        Assert.Equal(SolverMethod.Stiff, study.Solver.Method);
        Assert.Equal(MeasureKind.Final, study.Outputs.Single(o => o.Name == "misfit").Measures[0].Kind);
    }

    [Fact]
    public void Paths_start_from_the_study_and_may_have_backslashes()
    {
        using var folder = new ScratchFolder();
        Directory.CreateDirectory(folder.PathOf("my models"));
        folder.Write("my models/decay.model", "x' = -β*x\nβ = 2");

        var study = Study.Load(
            folder.Write(
                "s.toml",
                "model = 'my models\\decay.model'\n[grid]\n\"β\" = [1, 2]\n\"x(0)\" = [3]\n[outputs]\nlife = '1/β'"));

        Assert.Equal("decay", study.Model.Name);
        Assert.Equal(["β", "x(0)"], study.Varied);
    }
}
