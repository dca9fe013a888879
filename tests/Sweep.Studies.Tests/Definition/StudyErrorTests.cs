using CsCheck;
using Sweep.Models;

namespace Sweep.Studies.Tests.Definition;

public sealed class StudyErrorTests
{
    private const string Start = "model = 'seihcrd'\nuntil = 10\noutputs.R0 = 'R0'\n";
    private const string Draws = "\n[sampling]\ndraws = 10\n";
    private const string Drawn = "[uncertain]\neta = 'uniform(0, 1)'" + Draws;

    [Theory]
    [InlineData("[gird]", 4, "did you mean 'grid'?")]
    [InlineData("seed = 1", 4, "belongs under [sampling]")]
    [InlineData("until = 5", 4, "already given on line 2")]
    [InlineData("[set]\neta = 0.1\neta = 0.2", 6, "already given on line 5")]
    [InlineData("[set]\n[set]", 5, "appears twice")]
    [InlineData("[[set]]", 4, "write [set]")]
    [InlineData("set = 3", 4, "must be a section")]
    [InlineData("[set]\nuntil = 3", 5, "above the first [section]")]
    [InlineData("[set]\netta = 0.1", 5, "did you mean 'eta'?")]
    [InlineData("[set]\neta = 2", 5, "eta = 2 is outside its range [0, 1]")]
    [InlineData("[set]\neta = nan", 5, "finite")]
    [InlineData("[set]\neta = true", 5, "must be a number")]
    [InlineData("[set]\nforce = 1", 5, "is a definition")]
    [InlineData("[set]\nη = 0.1", 5, "write \"η\" = ")]
    [InlineData("[set]\nI(0) = 5", 5, "write \"I(0)\" = ")]
    [InlineData("[set]\neta = 1/28", 5, "write \"1/28\"")]
    [InlineData("[set]\neta = 0,5", 5, "cannot hold a comma")]
    [InlineData("[set]\neta = .5", 5, "write 0.5")]
    [InlineData("[set]\neta: 0.5", 5, "key = value")]
    [InlineData("[set]\neta =", 5, "value is missing")]
    [InlineData("[set]\neta = \"0.5", 5, "never closed")]
    [InlineData("dS/dt = 1", 4, "belongs in a model file")]
    [InlineData("[set]\neta = 0.1\n[grid]\neta = [0.2]", 5, "already an axis of [grid] (line 7)")]
    [InlineData("[grid]\nomega = [0,1, 0,25, 1]", 5, "decimal commas")]
    [InlineData("[grid]\neta = [0,1,2,3]", 5, "outside its range")]
    [InlineData("[grid]\neta = 0:0.1:1", 5, "from = 0")]
    [InlineData("[set]\neta", 5, "write eta = ")]
    [InlineData("outputs.top = 'max(I)'", 4, "peak(x)")]
    [InlineData("outputs.fit = 'mape(I, new cases)'", 4, "single quotes")]
    [InlineData("outputs.fit = 'mape(cases, I)'", 4, "formula comes first")]
    [InlineData("[grid]\neta = []", 5, "at least one value")]
    [InlineData("[grid]\neta = 0.5", 5, "goes under [set]")]
    [InlineData("[grid]\neta = [0.5,\n 7]", 6, "outside its range")]
    [InlineData("[grid]\neta = { from = 0, to = 2, points = 3 }", 5, "outside its range")]
    [InlineData("[grid]\neta = { from = 0, to = 1 }", 5, "has no 'points'")]
    [InlineData("[grid]\neta = { from = 0, to = 1, step = 0.1 }", 5, "number of points")]
    [InlineData("[grid]\neta = { from = 0, from = 1 }", 5, "already given")]
    [InlineData("[grid]\neta = { from = 0, to = 1, points = 1 }", 5, "both ends")]
    [InlineData("[grid]\neta = { from = 1, to = 1, points = 2 }", 5, "are the same")]
    [InlineData("[grid]\neta = { from = 0, to = 1, points = 0 }", 5, "at least 1")]
    [InlineData("[grid]\neta = { from = 0, to = 1, points = 2.5 }", 5, "whole number")]
    [InlineData("[grid]\neta = { from = 0, to = 1, points = 1e30 }", 5, "limit of 1,000,000,000")]
    [InlineData("[grid]\neta = { from = 0, to = 1, points = 3, scale = 'log' }", 5, "above 0")]
    [InlineData("[grid]\neta = { from = 0, to = 1, points = 3, scale = log }", 5, "scale = \"log\"")]
    [InlineData(
        "[grid]\neta = { from = 0, to = 1, points = 1e9 }\nzeta = { from = 0, to = 1, points = 1e9 }",
        4,
        "limit of 1,000,000,000,000")]
    [InlineData("[grid]\neta = [0.1]\n" + Drawn, 7, "already an axis")]
    [InlineData("[uncertain]\neta = 'normal(0.5, -1)'" + Draws, 5, "sd above 0")]
    [InlineData("[uncertain]\neta = 'uniform(2, 3)'" + Draws, 5, "no mass")]
    [InlineData("[uncertain]\neta = 'unifrom(0, 1)'" + Draws, 5, "did you mean 'uniform'?")]
    [InlineData("[uncertain]\neta = 'triangular(0, 1)'" + Draws, 5, "triangular(a, mode, b)")]
    [InlineData("[uncertain]\neta = 'normal(mu = 0, sd = 1)'" + Draws, 5, "normal(mean, sd)")]
    [InlineData("[uncertain]\neta = 'normal(0, mean = 1)'" + Draws, 5, "given twice")]
    [InlineData("[uncertain]\neta = uniform(0, 1)" + Draws, 5, "write \"uniform(0, 1)\"")]
    [InlineData("[uncertain]\neta = 'uniform(0, 1)'", 4, "draws = 1000")]
    [InlineData(Draws, 5, "nothing to draw")]
    [InlineData(Drawn + "method = 'sobel'", 8, "did you mean 'sobol'?")]
    [InlineData(Drawn + "indices = true\n[grid]\nzeta = [0]", 8, "without axes")]
    [InlineData(Drawn + "[bands]\nof = ['I']\nevery = 1\n[grid]\nzeta = [0]", 8, "without axes")]
    [InlineData(Drawn + "[bands]\nof = ['I']\nevery = 1e-300", 10, "limit of 20,000")]
    [InlineData(Drawn + "[bands]\nof = ['J']\nevery = 1", 9, "'J' is not defined")]
    [InlineData("[bands]\nof = ['I']\nevery = 1", 4, "has none")]
    [InlineData("[solver]\nmethod = 'rk4'", 5, "needs a step")]
    [InlineData("[solver]\nmethod = 'rk4'\nstep = 1e-9", 6, "limit")]
    [InlineData("[solver]\nrtol = 0", 5, "rtol must be")]
    [InlineData("outputs.status = 'R0'", 4, "already have a column")]
    [InlineData("outputs.eta = 'R0'\ngrid.eta = [0]", 4, "already have a column")]
    [InlineData("outputs.\"a\\nb\" = 'R0'", 4, "one line")]
    [InlineData("outputs.late = 'at(I, 11)'", 4, "outside the run")]
    [InlineData("outputs.fit = 'mape(I, cases)'", 4, "[data]")]
    [InlineData("[data]\nfile = 'nothing.csv'\ntime = 'day'", 5, "there is no file")]
    [InlineData("[data]\nfile = \"data\\cases.csv\"", 5, "write a path with '/'")]
    [InlineData("[data]\nfile = \"data\\new.csv\"", 5, "write a path with '/'")]
    public void A_bad_study_is_refused_at_its_line(string lines, int line, string advice)
    {
        var fault = Assert.Throws<InputException>(() => Study.Parse(Start + lines)).Diagnostics.Single();

        Assert.Contains(advice, fault.ToString().Split('\n')[0], StringComparison.Ordinal);
        Assert.Equal(("study.toml", line), (fault.File, fault.Line));
    }

    [Theory]
    [InlineData("", "has no 'model'")]
    [InlineData("[outputs]\nmodel = 'sir'", "above the first [section]")]
    [InlineData("model = 'sirr'", "did you mean 'sir'?")]
    [InlineData("model = 'sir'", "no outputs")]
    [InlineData("model = 'sir'\nuntil = 0", "above 0")]
    [InlineData("model = 'sir'\noutputs.top = 'peak(I)'", "until = 365")]
    public void A_study_that_lacks_a_part_says_which(string text, string advice) =>
        Assert.Contains(
            advice, Assert.Throws<InputException>(() => Study.Parse(text)).Message, StringComparison.Ordinal);

    [Fact]
    public void The_caret_points_into_a_formula_and_faults_come_together()
    {
        var fault = Assert.Throws<InputException>(
            () => Study.Parse("model = 'sir' # 𝛽\nuntil = 9\n[outputs]\n\"𝛽\" = “2*peak(i)”\n[set]\nbta = 1"));

        Assert.Equal([(4, 16), (6, 1)], fault.Diagnostics.Select(d => (d.Line, d.Column)));
    }

    [Theory]
    [InlineData("eta-zeta.toml", "an axis of [grid] (line 7)")]
    [InlineData("uncertainty.toml", "uncertain")]
    public void Setting_what_the_study_varies_is_refused(string example, string role) => Assert.Contains(
        "'eta' cannot be set, because it is " + role,
        Assert.Throws<InputException>(() => Study.Load(Repository.Example(example), ["eta=0.5"])).Message,
        StringComparison.Ordinal);

    [Fact]
    public void Fixed_values_that_make_an_initial_value_negative_are_refused() => Assert.Contains(
        "S(0) is -50",
        Assert.Throws<InputException>(() => Study.Load(Repository.Example("my-study.toml"), ["N=50"])).Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("x = ", "[")]
    [InlineData("x = ", "{a=")]
    [InlineData("x = ", "[ # ]\n")]
    [InlineData("x = ", "[']',")]
    [InlineData("x = ", "[}")]
    [InlineData("", "a.")]
    public void Endless_nesting_is_refused(string start, string level) =>
        Assert.Throws<InputException>(
            () => Study.Parse(Start + start + string.Concat(Enumerable.Repeat(level, 30_000)) + "a = 1"));

    [Fact]
    public void Outputs_that_grow_on_each_other_are_refused()
    {
        var outputs = Enumerable.Range(0, 900)
            .Select(i => FormattableString.Invariant($"outputs.a{i + 1} = 'a{i} + at(I, {i}/100)'\n"));

        var fault =
            Assert.Throws<InputException>(() => Study.Parse(Start + "outputs.a0 = '1'\n" + string.Concat(outputs)));

        Assert.Contains("limit of 10,000 calls", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Damaged_studies_are_read_or_refused_and_nothing_else()
    {
        var refused = 0;
        var texts = Directory.GetFiles(Repository.Example(""), "*.toml").Order(StringComparer.Ordinal)
            .Select(File.ReadAllText).ToList();
        Gen.Int[0, texts.Count - 1].SelectMany(i => Damage.To(texts[i])).Check(600, text =>
        {
            var fault = Record.Exception(() => Study.Parse(text, folder: Repository.Example("")).Fingerprint);

            Assert.True(fault is null or InputException, $"{fault}\n{text}");
            refused += fault is null ? 0 : 1;
        });

        Assert.InRange(refused, 150, 590);
    }
}
