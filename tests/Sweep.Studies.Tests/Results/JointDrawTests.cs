using Sweep.Models;
using Sweep.Studies.Results;

namespace Sweep.Studies.Tests.Results;

/// <summary>Draws from the rows of a table. In the model, R0 = beta/gamma.</summary>
public sealed class JointDrawTests : IDisposable
{
    private const string Posterior =
        "draw,beta,gamma,I(0),peak,k\n0,0.5,1,1,9,9\n1,3,2,2,9,9\n2,6,3,3,9,9\n3,16,4,4,9,9\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", new[] { 0.5, 1.5, 2, 4 })]
    [InlineData("draws = 2", new[] { 0.5, 2 })]
    [InlineData("draws = 6", new[] { 0.5, 1.5, 2, 4, 0.5, 1.5 })]
    public void Each_draw_is_one_whole_row(string draws, double[] expected)
    {
        using var run = new FinishedRun(Read(draws));

        Assert.Equal("beta,gamma,I(0),draw,R0,status", run.Header(ResultFiles.CsvRows));
        Assert.Equal(expected, run.Rows().Select(row => Math.Round(row["R0"], 12)));
        Assert.Equal(
            expected.Length > 4, run.Results.Notes.Any(note => note.Contains("repeat", StringComparison.Ordinal)));
    }

    [Fact]
    public void An_axis_and_a_set_value_override_their_columns_with_a_note()
    {
        using var run = new FinishedRun(Read("[grid]\ngamma = [1, 4]\n[set]\n'I(0)' = 0"));

        Assert.Equal([0.75, 0.5], run.Results.Map.Layers.Single(layer => layer.Name == "R0 > 1").Values);
        Assert.Collection(
            run.Results.Notes,
            note => Assert.Contains("gamma in posterior.csv are not used, because it is an axis", note),
            note => Assert.Contains("I(0) in posterior.csv are not used, because it is fixed by [set]", note));
    }

    [Fact]
    public void A_column_that_nearly_names_an_input_is_passed_over_with_a_note()
    {
        var study = Read("", "beta,Gamma\n1,2\n");

        Assert.Equal(["beta"], study.Varied);
        Assert.Contains(
            "'Gamma' of posterior.csv is ignored. If it holds the draws of gamma", study.Notes.Single());
    }

    [Fact]
    public void Distributions_keep_their_draws_beside_a_table()
    {
        const string Other = "method = 'sobol'\ndraws = 4\n[uncertain]\nr0 = 'uniform(0, 1)'";
        using var both = new FinishedRun(Read(Other));
        using var alone = new FinishedRun(
            Study.Parse($"model = 'm.model'\noutputs.R0 = 'R0'\n[sampling]\n{Other}", folder: folder.Root));

        Assert.Equal(alone.Rows().Select(row => row["r0"]), both.Rows().Select(row => row["r0"]));
        Assert.Equal([1, 2, 3, 4], both.Rows().Select(row => row["gamma"]));
    }

    [Theory]
    [InlineData("\r\n", ",")]
    [InlineData("\r", ";")]
    [InlineData("\n", "\t")]
    public void The_table_travels_and_counts_by_its_values(string lineEnd, string separator)
    {
        var study = Read("");
        var saved = Read("", "\uFEFF" + Posterior.Replace("\n", lineEnd).Replace(",", separator));

        Assert.Equal(study.Fingerprint, Study.Unpack(saved.Pack()).Fingerprint);
        Assert.NotEqual(study.Fingerprint, Read("", Posterior.Replace("16", "17")).Fingerprint);
    }

    [Theory]
    [InlineData("indices = true", Posterior, "joint draws")]
    [InlineData("", "beta\n1\n-1\n", "posterior.csv:3: beta = -1 is outside its range")]
    [InlineData("", "beta,gamma\n1,1\n2,\n", "posterior.csv:3: this draw has no value of gamma")]
    [InlineData("", "beta\n1\n2x\n", "posterior.csv:3")]
    [InlineData("", "beta,beta\n1,2\n", "more than one column")]
    [InlineData("", "R0,k\n1,2\n", "no column is named after a parameter")]
    [InlineData("", "beta\n", "no rows")]
    [InlineData("[set]\nbeta = 1", "beta\n1\n", "nothing to draw")]
    public void A_table_that_cannot_give_draws_is_refused(string more, string table, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => Read(more, table)).Message);

    private Study Read(string more, string table = Posterior)
    {
        folder.Write("posterior.csv", table);
        folder.Write(
            "m.model",
            "S' = -beta*S*I\nI' = beta*S*I - gamma*I\ninfected I\nnew I = beta*S*I\ndfe S = 1\nbeta = 1\ngamma = "
            + "1\nr0 = 0");
        return Study.Parse(
            $"model = 'm.model'\noutputs.R0 = 'R0'\n[sampling]\nfile = 'posterior.csv'\n{more}", folder: folder.Root);
    }
}
