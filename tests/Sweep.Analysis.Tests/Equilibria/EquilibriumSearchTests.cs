using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Tests.Reproduction;
using static Sweep.Analysis.Tests.Reproduction.Invented;

namespace Sweep.Analysis.Tests.Equilibria;

public class EquilibriumSearchTests
{
    [Fact]
    public void Each_strain_has_its_own_equilibrium_and_only_the_fitter_is_stable()
    {
        var equilibria = Analyze(TwoStrains).Equilibria;

        Assert.Equal(
            [Stability.Unstable, Stability.Unstable, Stability.Stable], equilibria.Select(e => e.Stability.Value));
        HasStates(equilibria, [1, 0, 0], [0.5, 0, 0.1], [0.25, 0.15, 0]);
    }

    [Fact]
    public void Superinfection_adds_an_equilibrium_with_both_strains()
    {
        var equilibria = Analyze(TwoStrains, ("s", 3)).Equilibria;

        // Adding the three equations gives S + 5 (I1 + I2) = 1, with I1 = (0.5 - S)/3 and I2 = (2 S - 0.5)/3.
        HasStates(equilibria, [1, 0, 0], [0.5, 0, 0.1], [0.375, 0.125 / 3, 0.25 / 3], [0.25, 0.15, 0]);
        Near.Relative(0.25 / 3, Invented.Sweep(TwoStrains, "endemic(I2)", ["s"], [[3]])[0].Value, 1e-10);
    }

    [Fact]
    public void A_conserved_total_fixes_the_equilibria_and_its_zero_does_not_count()
    {
        var equilibria = Analyze(ClosedSeirs).Equilibria;

        var infectious = 8e7 / 11.5;
        HasStates(equilibria, [1e8, 0, 0, 0], [2e7, infectious / 2, infectious, 10 * infectious]);
        Assert.Equal(
            (Stability.Stable, 1, 0),
            (equilibria[1].Stability, equilibria[1].ConservedTotals, equilibria[1].Eigenvalues[0]));
        Assert.Equal(Stability.Stable, Analyze(ClosedSir, ("gamma", 1)).Equilibria[0].Stability);
    }

    [Fact]
    public void The_state_without_vectors_is_an_equilibrium_too()
    {
        var equilibria = Analyze(LogisticVectors).Equilibria;

        Assert.Equal(
            [EquilibriumKind.DiseaseFree, EquilibriumKind.DiseaseFree, EquilibriumKind.Endemic],
            equilibria.Select(e => e.Kind));
        HasStates([.. equilibria.Take(2)], [1e4, 0, 8e4, 0], [1e4, 0, 0, 0]);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(1e10)]
    public void Equilibria_that_no_threshold_leads_to_are_found_at_any_scale(double size)
    {
        var model = "S' = N - S - 5*S*(I/N)^2\nI' = 5*S*(I/N)^2 - I\ninfected I\nnew I = 5*S*(I/N)^2\nN = 1";

        var analysis = Analyze(model, ("N", size));

        var (low, high) = (size * (0.5 - Math.Sqrt(0.05)), size * (0.5 + Math.Sqrt(0.05)));
        Assert.Equal(0, analysis.R0);
        HasStates(analysis.Equilibria, [size, 0], [high, low], [low, high]);
        Near.Relative(high, Invented.Sweep(model, "endemic(I)", ["N"], [[size]])[0].Value, 1e-10);
    }

    [Theory]
    [InlineData(1 + 1e-7, 3)]
    [InlineData(1 - 1e-7, 1)]
    public void Two_equilibria_are_told_apart_just_past_their_fold(double factor, int count)
    {
        var fold = 1.01 - (0.08 / 0.2) + (2 / 0.2 * Math.Sqrt(0.2 * 0.8 * 1.01 * 0.3));

        Assert.Equal(count, Analyze("sisv", ("beta", fold * factor)).Equilibria.Count);
    }

    [Theory]
    [InlineData(1 + 1e-7, 2, Stability.Unstable)]
    [InlineData(1, 1, Stability.Marginal)]
    [InlineData(1 - 1e-7, 1, Stability.Stable)]
    public void The_endemic_equilibrium_appears_at_the_threshold(double r0, int count, Stability diseaseFree)
    {
        var analysis = Analyze("sir", ("beta", r0 * 0.36524 * 0.00118 / 0.01676));

        Assert.Equal((count, diseaseFree), (analysis.Equilibria.Count, analysis.Equilibria[0].Stability));
        Assert.Empty(analysis.Notes);
    }

    [Fact]
    public void Three_loosely_linked_bistable_patches_have_all_their_combinations()
    {
        var patches = Enumerable.Range(0, 3).Select(i => $"""
            f{i} = S{i}*(0.5*I{i} + {5 + i}*I{i}^2 + 1e-4*(I0 + I1 + I2))
            S{i}' = 1 - S{i} - f{i}
            I{i}' = f{i} - I{i}
            new I{i} = f{i}
            infected I{i}
            """);

        var equilibria = Analyze(string.Join('\n', patches)).Equilibria;

        Assert.Equal((27, 8), (equilibria.Count, equilibria.Count(e => e.Stability == Stability.Stable)));
    }

    [Fact]
    public void A_model_without_infected_states_has_equilibria_and_says_what_R0_needs()
    {
        var analysis = Analyze("x' = x*(3 - x - 2*y)\ny' = y*(2 - x - y)");

        HasStates(analysis.Equilibria, [0, 0], [0, 2], [1, 1], [3, 0]);
        Assert.Equal(
            [Stability.Unstable, Stability.Stable, Stability.Unstable, Stability.Stable],
            analysis.Equilibria.Select(e => e.Stability.Value));
        Assert.Contains("'infected I'", analysis.R0UndefinedReason);
    }

    [Fact]
    public void Leaving_out_the_infected_line_loses_no_equilibrium()
    {
        var text = string.Join(
            '\n',
            Load("sveiqmr-capacity").Text.Split('\n')
                .Where(line =>
                    !line.StartsWith("new ", StringComparison.Ordinal)
                        && !line.StartsWith("infected ", StringComparison.Ordinal)));

        var found = Analyze(text, ("beta", 0.8)).Equilibria.OrderBy(e => e.State["I"]);

        HasStates(
            [.. found],
            [.. Analyze("sveiqmr-capacity", ("beta", 0.8)).Equilibria.Select(e => e.State.Values.ToArray())]);
    }

    [Fact]
    public void Endemic_is_the_upper_root_of_the_quadratic_over_random_vaccines()
    {
        var rows = Draws(400, (0.5, 30), (0.01, 0.99), (0.002, 1));

        var results = Invented.Sweep("sisv", "endemic(I)", ["beta", "sigma", "phi"], rows);

        Assert.All(rows.Zip(results), r =>
        {
            var (beta, sigma, phi) = (r.First[0], r.First[1], r.First[2]);
            var q = 0.02 + (sigma * phi);
            var (a, b, c) = (sigma * beta, q + (sigma * (1.01 - beta)), (1.01 * (0.02 + phi) / beta) - q);
            var root = (Math.Sqrt((b * b) - (4 * a * c)) - b) / (2 * a);
            Near.Relative(root > 0 ? root : 0, r.Second.Value, 1e-9);
        });
    }

    [Fact]
    public void Endemic_is_missing_where_the_only_endemic_equilibrium_is_unstable()
    {
        var stages = string.Concat(Enumerable.Range(1, 5).Select(i => $"R{i + 1}' = 0.1*(R{i} - R{i + 1})\n"));
        var model = $"S' = 0.1*R6 - beta*S*I\nI' = beta*S*I - I\nR1' = I - 0.1*R1\n{stages}infected I\nnew I = "
            + "beta*S*I\nbeta = 1.3\nS(0) = 1";

        Assert.Equal(Stability.Unstable, Analyze(model).Equilibria[1].Stability);
        Assert.Equal((double.NaN, Failure.None), Invented.Sweep(model, "endemic(I)", ["beta"], [[1.3]])[0]);
    }

    private static void HasStates(IReadOnlyList<Equilibrium> equilibria, params double[][] expected)
    {
        Assert.Equal(expected.Length, equilibria.Count);
        Assert.All(expected.Zip(equilibria).SelectMany(pair => pair.First.Zip(pair.Second.State.Values)), pair =>
            Near.Relative(pair.First, pair.Second, 1e-10));
    }
}
