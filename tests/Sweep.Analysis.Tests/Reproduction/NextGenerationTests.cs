using MathNet.Numerics.LinearAlgebra;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using static Sweep.Analysis.Tests.Reproduction.Invented;

namespace Sweep.Analysis.Tests.Reproduction;

public class NextGenerationTests
{
    [Fact]
    public void A_host_and_its_vector_give_the_root_of_their_cycle_and_no_parts()
    {
        var analysis = Analyze(LogisticVectors);

        Near.Relative(Math.Sqrt(28.8), analysis.R0.Value, 1e-13);
        Assert.Empty(analysis.R0Parts);
        Near.Relative(1.5, analysis.NextGeneration.K[0][1], 1e-13);
        Near.Relative(19.2, analysis.NextGeneration.K[1][0], 1e-13);
    }

    [Fact]
    public void Infections_that_split_between_two_states_still_have_parts()
    {
        var analysis = Analyze("""
            force = 0.6*I + 0.1*A
            S' = 0.01 - force*S - 0.01*S
            I' = 0.25*force*S - 0.2*I
            A' = 0.75*force*S - 0.5*A
            infected I, A
            new I = 0.25*force*S
            new A = 0.75*force*S
            """);

        Near.Relative(0.75, analysis.R0Parts["I"], 1e-13);
        Near.Relative(0.15, analysis.R0Parts["A"], 1e-13);
    }

    [Fact]
    public void Independent_strains_give_the_greater_of_their_numbers() =>
        Assert.Equal(
            [4, 2, 2], Invented.Sweep(TwoStrains, "R0", ["b1"], [[2], [1], [0]]).Select(r => Math.Round(r.Value, 12)));

    [Theory]
    [InlineData(2, 1.0)]
    [InlineData(3, 0.5)]
    [InlineData(4, 0.3)]
    [InlineData(5, 1.0)]
    [InlineData(7, 0.2)]
    [InlineData(9, 0.7)]
    public void Any_pattern_of_contacts_and_transfers_agrees_with_a_dense_eigenvalue_solver(int n, double density)
    {
        var random = new Random(n);
        double Entry() => random.NextDouble() < density ? Math.Pow(10, -3 * random.NextDouble()) : 0;
        for (var trial = 0; trial < 3; trial++)
        {
            var f = Matrix<double>.Build.Dense(n, n, (i, j) =>
                (i + 1) % n == j && trial > 0 ? 1 : i == j && trial == 1 ? 0 : Entry());
            var moves = Matrix<double>.Build.Dense(n, n, (i, j) => i == j || trial < 2 ? 0 : Entry());
            var v = Matrix<double>.Build.DenseOfDiagonalVector(moves.ColumnSums()) - moves;
            string Row(Matrix<double> m, int i) =>
                string.Join(" + ", m.Row(i).Select((entry, j) => FormattableString.Invariant($"({entry:R})*I{j}")));
            var model = string.Concat(
                Enumerable.Range(0, n).Select(i =>
                    $"I{i}' = {Row(f, i)} - ({Row(v, i)}) - g*I{i}\nnew I{i} = {Row(f, i)}\ninfected I{i}\n"));
            var rows = Draws(5, (1e-3, 10));

            var results = Invented.Sweep(model + "g = 1", "R0", ["g"], rows);

            double Radius(double g) =>
                (f * (v + (g * Matrix<double>.Build.DenseIdentity(n))).Inverse())
                    .Evd().EigenValues.Max(z => z.Magnitude);
            Assert.All(rows.Zip(results), r => Near.Relative(Radius(r.First[0]), r.Second.Value, 1e-9));
        }
    }

    [Fact]
    public void Sixty_four_states_agree_with_the_radius_of_their_contact_matrix()
    {
        var contacts = Matrix<double>.Build.Dense(16, 16, (i, j) => TestModels.Contact(i + 1, j + 1));
        var r0 = 0.05 * contacts.Evd().EigenValues.Max(z => z.Magnitude) * 0.25 / (0.25004 * 0.14004);

        var analysis = Analyze(TestModels.AgeStructured());

        Near.Relative(r0, analysis.R0.Value, 1e-12);
        Near.Absolute(-0.14 / 0.14004, analysis.Effect("gamma").Elasticity.Value, 1e-10);
        Near.Relative(0.05 / r0, analysis.Effect("beta").Threshold.Value, 1e-12);
        Assert.Equal([Stability.Unstable, Stability.Stable], analysis.Equilibria.Select(e => e.Stability.Value));
        Assert.All(analysis.Equilibria[1].Hurwitz, determinant => Assert.Equal(1, determinant.Sign));
        Assert.Empty(analysis.Warnings);
        Near.Relative(2 * r0, Invented.Sweep(TestModels.AgeStructured(), "R0", ["beta"], [[0.1]])[0].Value, 1e-12);
        Near.Relative(
            analysis.Equilibria[1].State["I7"],
            Invented.Sweep(TestModels.AgeStructured(), "endemic(I7)", ["beta"], [[0.05]])[0].Value,
            1e-9);
    }

    [Fact]
    public void The_longer_steps_of_a_large_model_find_its_threshold()
    {
        var stages =
            string.Concat(Enumerable.Range(1, 59).Select(i => $"I{i}' = k*(I{i - 1} - I{i})\ninfected I{i}\n"));
        var model = stages + "I0' = beta*I59 - k*I0\ninfected I0\nnew I0 = beta*I59\nbeta = 1\nk = 1";

        var thresholds = Invented.Sweep(model, "threshold(k)", ["beta"], [[1e-9], [0.7], [3e5]]);

        Assert.All(thresholds.Zip([1e-9, 0.7, 3e5]), pair => Near.Relative(pair.Second, pair.First.Value, 1e-12));
    }

    [Theory]
    [InlineData("3*S*I*(1 + 2*I^0.5)", 3.0)]
    [InlineData("(1 + sqrt(I))*3*S*I", 3.0)]
    [InlineData("3*S*I/(1 + I^q)", 3.0)]
    [InlineData("3*S*I*I^q", 0.0)]
    [InlineData("3*S*I^q", null)]
    [InlineData("3*S*I^0.3*I^0.3", null)]
    public void A_fractional_power_leaves_R0_undefined_only_where_the_slope_is_infinite(string incidence, double? r0) =>
        Assert.Equal(r0, Analyze($"S' = 1 - S - f\nI' = f - I\nf = {incidence}\ninfected I\nnew I = f\nq = 0.5").R0);

    [Fact]
    public void A_singular_or_growing_V_fails_its_scenario_alone()
    {
        var model = ClosedSir.Replace("gamma = 0.1", "gamma = 0.1 in [-1, 1]", StringComparison.Ordinal);

        var results = Invented.Sweep(model, "R0", ["gamma"], [[0], [0.3], [-0.1]]);

        Assert.Equal(
            [Failure.SingularTransitions, Failure.None, Failure.UnstableTransitions], results.Select(r => r.Failure));
        Assert.Equal([double.NaN, 1, double.NaN], results.Select(r => Math.Round(r.Value, 12)));
    }

    [Fact]
    public void Infected_who_only_move_in_a_circle_make_V_singular()
    {
        var analysis = Analyze("""
            S' = 1 - S - S*A
            A' = S*A - 0.1*A - 0.2*A + 0.7*B + 0.9*C
            B' = 0.1*A - 0.7*B
            C' = 0.2*A - 0.9*C
            infected A, B, C
            new A = S*A
            """);

        Assert.Null(analysis.R0);
        Assert.StartsWith("V is singular", analysis.R0UndefinedReason);
        Assert.Null(analysis.NextGeneration.K);
    }

    [Theory]
    [InlineData("R0")]
    [InlineData("elasticity(g)")]
    [InlineData("threshold(a)")]
    [InlineData("endemic(Ih)")]
    public void Results_do_not_depend_on_the_width_or_on_the_neighbours(string output)
    {
        double[][] rows = [.. Draws(18, (0.01, 1), (0.01, 1)), [0.3, 0]];
        var expected = Invented.Sweep(LogisticVectors, output, ["a", "r"], rows, lanes: 1);

        Assert.Equal(18, expected.Take(18).Count(r => r.Failure == Failure.None && double.IsFinite(r.Value)));
        Assert.All(
            Lanes.Widths,
            lanes =>
                Assert.Equal(
                    expected,
                    Invented.Sweep(LogisticVectors, output, ["a", "r"], [.. rows.Reverse()], lanes).Reverse()));
    }
}
