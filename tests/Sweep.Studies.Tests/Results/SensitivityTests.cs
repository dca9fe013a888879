using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using Sweep.Studies.Results;

namespace Sweep.Studies.Tests.Results;

public class SensitivityTests
{
    private const string Angles = """
        [uncertain]
        x = 'uniform(-3.141592653589793, 3.141592653589793)'
        y = 'uniform(-3.141592653589793, 3.141592653589793)'
        z = 'uniform(-3.141592653589793, 3.141592653589793)'

        """;

    private const string Ishigami = "sin(x) + 7*sin(y)^2 + 0.1*z^4*sin(x)";

    [Theory]
    [InlineData("sobol")]
    [InlineData("lhs")]
    public void The_ishigami_function_has_its_known_indices_at_any_offset(string method)
    {
        using var run = Sample(
            $"draws = 65536\nmethod = '{method}'\nindices = true",
            $"f = '{Ishigami}'\nmoved = '{Ishigami} + 1e6'",
            RowFormat.None);

        var rows = run.Rows(ResultFiles.Sensitivity);
        Assert.Equal(
            "output,input,prcc,prcc_p,first,first_low,first_high,total,total_low,total_high,failed",
            run.Header(ResultFiles.Sensitivity));
        (double, double)[] exact = [(0.3139, 0.5576), (0.4424, 0.4424), (0, 0.2437)];
        foreach (var (row, moved, (first, total)) in rows[..3].Zip(rows[3..], exact))
        {
            Near.Absolute(first, row["first"], 0.01);
            Near.Absolute(total, row["total"], 0.01);
            Assert.InRange(row["first_high"] - row["first_low"], 0.005, 0.03);
            Assert.All(
                ["first", "total", "first_low", "total_high"],
                column => Near.Absolute(row[column], moved[column], 1e-9));
        }
    }

    [Fact]
    public void Indices_leave_the_rows_and_the_summary_as_they_were()
    {
        using var plain = Sample("draws = 500\nmethod = 'sobol'", $"f = '{Ishigami}'");
        using var indexed = Sample("draws = 500\nmethod = 'sobol'\nindices = true", $"f = '{Ishigami}'");

        Assert.All(
            [ResultFiles.CsvRows, ResultFiles.Summary],
            file => Assert.Equal(File.ReadAllText(plain.PathOf(file)), File.ReadAllText(indexed.PathOf(file))));
    }

    [Fact]
    public void Prcc_agrees_with_regressions_on_the_written_rows()
    {
        using var run = Sample(
            "draws = 400", "smooth = 'exp(x) + 0.3*y + sin(9*z)'\ntied = 'x + y > 1'\nfailing = 'log(x + 1) - y*z'");

        var all = run.Rows();
        foreach (var found in run.Rows(ResultFiles.Sensitivity))
        {
            var rows = all.FindAll(row => !double.IsNaN(row[found.Text["output"]]));
            Vector<double> Ranks(string column) =>
                Vector<double>.Build.Dense(rows.Select(row => row[column]).Ranks(RankDefinition.Average));
            var others = Matrix<double>.Build.DenseOfColumnVectors(
                new[] { "x", "y", "z" }.Except([found.Text["input"]]).Select(Ranks)
                    .Append(Vector<double>.Build.Dense(rows.Count, 1)));
            Vector<double> Residual(string column) => Ranks(column) - (others * others.QR().Solve(Ranks(column)));
            var r = Correlation.Pearson(Residual(found.Text["input"]), Residual(found.Text["output"]));
            var freedom = rows.Count - 4;

            Near.Absolute(r, found["prcc"], 1e-12);
            Near.Relative(
                2 * StudentT.CDF(0, 1, freedom, -Math.Abs(r) * Math.Sqrt(freedom / (1 - (r * r)))),
                found["prcc_p"],
                1e-8);
            Assert.Equal(400 - rows.Count, found["failed"]);
        }

        Assert.Contains("failing leave out failed draws", run.Results.Notes.Single());
    }

    [Theory]
    [InlineData(0.008, false)]
    [InlineData(0.012, true)]
    [InlineData(0.5, true)]
    public void Indices_are_withheld_from_an_output_that_fails_in_over_one_evaluation_in_a_hundred(
        double share, bool isWithheld)
    {
        // Each evaluation fails with that chance, so about twice as many draws lose one of their three.
        using var run = new FinishedRun(FinishedRun.OfFormulas(FormattableString.Invariant($$"""
            uncertain = { x = 'uniform(0, 1)', y = 'uniform(0, 1)' }
            sampling = { draws = 4096, method = 'sobol', indices = true }
            outputs = { sound = 'x', failing = 'x + 1e-30*sqrt(y - {{share}})' }
            """)));
        var rows = run.Rows(ResultFiles.Sensitivity);

        Near.Absolute(1, rows[0]["first"], 0.01);
        Near.Absolute(1, rows[2]["prcc"], 1e-9);
        Assert.All(
            ["first", "first_low", "first_high", "total", "total_low", "total_high"],
            column => Assert.Equal(isWithheld, double.IsNaN(rows[2][column])));
        Assert.Equal(
            isWithheld,
            run.Results.Notes.Any(note => note.Contains("of failing are not given", StringComparison.Ordinal)));
        Assert.Equal(isWithheld, run.Summary.ToString().Contains(" of 16,384 evaluations", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("0.1")]
    [InlineData("sin(x)^2 + cos(x)^2")]
    public void A_constant_output_has_missing_sensitivities_and_a_note(string formula)
    {
        using var run = Sample("draws = 64\nindices = true", $"f = '{formula}'");

        Assert.Equal("f,x,,,,,,,,,0", File.ReadLines(run.PathOf(ResultFiles.Sensitivity)).ElementAt(1));
        Assert.Contains("f is constant", (string)run.Summary["notes"][0]);
    }

    [Fact]
    public void Draws_in_which_an_output_is_missing_are_noted()
    {
        // S = 1/(1 - xt) passes 2 by t = 1 exactly when x > 1/2; S stays finite while x < 1.
        using var run = new FinishedRun(FinishedRun.OfFormulas(
            "until = 1\n[uncertain]\nx = 'uniform(0.1, 0.9)'\n[sampling]\ndraws = 40\n[outputs]\ndoubling = "
            + "'first_time(S > 2)'"));

        Assert.Equal(
            "doubling is missing in 20 of the 40 draws, so its sensitivities describe only the rest.",
            run.Results.Notes.Single());
    }

    [Fact]
    public void An_output_of_one_input_has_no_prcc_with_the_others()
    {
        using var run = Sample("draws = 1000\nindices = true", "f = 'exp(-y)'");

        Assert.Equal([double.NaN, -1, double.NaN], run.Results.Sensitivities.Select(row => row.Prcc));
        Assert.Equal(new Estimate(0, 0, 0), run.Results.Sensitivities[0].Total);
        Assert.Contains("PRCC of f with x, z is missing", run.Results.Notes.Single());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Too_few_draws_give_no_prcc(int draws)
    {
        using var run = Sample($"draws = {draws}", "f = 'x + y + z'");

        Assert.All(run.Results.Sensitivities, row => Assert.Equal(double.NaN, row.Prcc));
    }

    [Fact]
    public void A_huge_run_says_that_prcc_used_part_of_it()
    {
        using var run = Sample("draws = 131073", "f = 'x + y'", RowFormat.None);

        Assert.StartsWith("PRCC uses the first 131,072 of the 131,073 draws", run.Results.Notes.Single());
        Assert.InRange(run.Results.Sensitivities[0].Prcc, 0.9, 1);
        Assert.InRange(run.Results.Sensitivities[2].PrccP, 0.001, 1);
    }

    private static FinishedRun Sample(string sampling, string outputs, RowFormat format = RowFormat.Csv) =>
        new(FinishedRun.OfFormulas($"{Angles}[sampling]\n{sampling}\n[outputs]\n{outputs}"), format);
}
