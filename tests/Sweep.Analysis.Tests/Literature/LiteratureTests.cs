using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Tests.Bifurcations;
using Sweep.Analysis.Tests.Reproduction;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Literature;

/// <summary>
/// Models in the styles that papers print. Values without a closed form come from mpmath at 45 digits.
/// </summary>
public class LiteratureTests
{
    [Fact]
    public void A_backward_bifurcation_that_deaths_from_disease_cause_gives_its_endemic_level() =>
        Near.Relative(
            36.13435867030524,
            Invented.Sweep(PathOf("crowded-malaria"), "endemic(Iv)", ["bhv"], [[0.02]])[0].Value,
            1e-8);

    [Theory]
    [InlineData("crowded-malaria", "bhv", "muv=0.7")]
    [InlineData("aquatic-dengue", "b", "f=0.18")]
    public void Where_the_vectors_die_out_there_is_no_branch_and_no_failure(string model, string parameter, string set)
    {
        var diagram = Cases.Trace(Load(model), parameter, set);

        Assert.Equal((true, 0, 1), (diagram.IsComplete, diagram.R0, diagram.CriticalR0));
    }

    [Fact]
    public void A_diagram_may_span_the_extinction_of_the_vectors() =>
        Assert.True(Cases.Trace(Load("aquatic-dengue"), "f").IsComplete);

    [Fact]
    public void An_immune_response_sets_in_at_a_point_of_its_own_and_takes_over_the_stability()
    {
        var diagram = Cases.Trace(Load("immune-response"), "beta");

        // The response grows once y passes b/c = 1e10, where x = (lam − a y)/d and (1 − eps) beta x k = a u.
        var onset = diagram.Of(BifurcationKind.Transcritical).Single(point => point.Prevalence > 0);
        Near.Relative(0.05 * 0.67 / (0.8 * 1.5e11 * 200), onset.Parameter, 1e-8);
        var responding =
            diagram.Endemic().SelectMany(branch => branch.Points).Where(point => point.State["z"] > 0).ToList();
        Assert.Contains(responding, point => point.IsStable);
        Assert.All(responding, point => Near.Relative(1e10, point.State["y"], 1e-8));
    }

    [Fact]
    public void A_branch_that_begins_just_past_the_threshold_is_followed()
    {
        var onsets = Cases.Trace(Load("two-responses"), "beta").Of(BifurcationKind.Transcritical);

        // Antibodies hold v at h/g, and killer cells set in on that branch where y = 1 and x = 99.
        Near.Relative(0.1 / (99 * 0.1 / 1.5), onsets.Max(point => point.Parameter), 1e-8);
    }

    [Fact]
    public void Worms_that_must_mate_have_a_fold_though_R0_is_zero()
    {
        var fold = Assert.Single(Cases.Trace(Load("mating-worms"), "a").Of(BifurcationKind.Fold));

        // At rest a = g m / y, where y = L / (L + mu) for the force of infection L on snails.
        static double Force(double m) => 0.1 * m * (1 - Math.Pow(1 + (m / 0.25), -1.25));
        Near.Relative(
            Enumerable.Range(1, 100_000).Select(k => k * 1e-4).Min(m => 0.3 * m * (Force(m) + 4) / Force(m)),
            fold.Parameter,
            1e-8);
    }

    [Fact]
    public void A_pair_that_only_tends_to_the_axis_gives_no_Hopf_point() =>
        Assert.InRange(
            Assert.Single(Cases.Trace(Load("predator"), "m").Of(BifurcationKind.Hopf)).Parameter, 0.8678, 0.868);

    [Fact]
    public void A_power_whose_base_is_a_constant_has_its_value_in_every_matrix()
    {
        var powers = ModelAnalysis.Of(Load("power-incidence"));
        var decades = Invented.Analyze(
            Invented.ClosedSir.Replace("beta = 3e-4", "beta = 10^x\nx = -3.5", StringComparison.Ordinal));

        Near.Absolute(1, powers.Effect("beta").Elasticity.Value, 1e-12);
        Assert.Equal(0, powers.Effect("nu").Elasticity);
        Near.Relative(-3.5 * Math.Log(10), decades.Effect("x").Elasticity.Value, 1e-12);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.2)]
    public void A_root_beside_a_vanishing_factor_leaves_stability_and_branches_defined(double q)
    {
        var model = Load("root-incidence");

        var free = ModelAnalysis.Of(model, new Dictionary<string, double> { ["q"] = q }).Equilibria[0];
        var diagram = Cases.Trace(model, "beta", FormattableString.Invariant($"q={q}"));

        // On the branch S = 1 − 5 I, so R0 = 1 / ((1 − 5 I)(1 + 4 I^q)).
        var least = Enumerable.Range(1, 199_999).Select(k => k * 1e-6)
            .Min(i => 1 / ((1 - (5 * i)) * (1 + (4 * Math.Pow(i, q)))));
        Assert.Equal(Stability.Stable, free.Stability);
        Near.Relative(0.22 - 0.25, free.Eigenvalues[0].Real, 1e-12);
        Assert.Equal(BifurcationDirection.Backward, diagram.Direction);
        Near.Relative(least, diagram.CriticalR0.Value, 1e-8);
    }

    [Fact]
    public void A_power_between_one_and_two_adds_nothing_to_the_coefficient_a() =>
        Near.Relative(
            -2 * 0.22 * 0.8 * (1 + (0.2 / 0.07)), Cases.Trace(Load("power-incidence"), "beta").A.Value, 1e-10);

    [Fact]
    public void Populations_whose_births_equal_their_deaths_each_keep_their_size()
    {
        var state = ModelAnalysis.Of(Load("balanced-births")).Equilibria[0].State;

        Near.Relative(1000, state["Sh"], 1e-14);
        Near.Relative(5000, state["Sv"], 1e-14);
    }

    [Fact]
    public void States_that_grow_with_the_parameter_are_not_said_to_run_away() =>
        Assert.DoesNotContain(Cases.Trace(Load("reduced-seirs"), "N").Notes, note =>
            note.Contains("without bound", StringComparison.Ordinal));

    [Theory]
    [InlineData("aquatic-dengue", 400)]
    [InlineData("crowded-malaria", 730)]
    [InlineData("reduced-seirs", 300)]
    [InlineData("predator", 300)]
    public void Values_between_steps_stay_accurate_where_a_fast_state_holds_the_steps_back(string name, double until)
    {
        var model = Load(name);

        var expected = Simulation.Run(
            model, until, solver: new SolverOptions { Method = SolverMethod.Stiff, RelativeTolerance = 1e-11 }).Values;
        var actual = Simulation.Run(model, until).Values;

        var slack = 1e-9 * expected.Sum(values => values[0]);
        Assert.All(expected.Zip(actual).SelectMany(state => state.First.Zip(state.Second)), pair =>
            Near.Relative(pair.First, pair.Second, 1e-6, slack));
    }

    [Theory]
    [InlineData(0.1, 0)]
    [InlineData(0.1 * (1 - 1e-9), 0)]
    [InlineData(0.1 * (1 + 1e-9), 6e-3 * 3.1622776586e-2)]
    public void Vectors_at_their_extinction_threshold_have_an_R0(double birth, double r0)
    {
        var (value, failure) = Invented.Sweep(Invented.LogisticVectors, "R0", ["birth"], [[birth]])[0];

        Assert.Equal(Failure.None, failure);
        Near.Relative(r0, value, 1e-5);
    }

    [Fact]
    public void A_population_with_stages_has_an_R0_at_its_extinction_threshold() =>
        Assert.Equal(
            0,
            ModelAnalysis.Of(Load("aquatic-dengue"), new Dictionary<string, double> { ["f"] = 0.1 * 0.33 / 0.08 }).R0);

    [Fact]
    public void A_population_that_breeds_needs_no_initial_value()
    {
        var analysis = Invented.Analyze(
            "S' = 0.5*S*(1 - S/1000) - b*S*I\nI' = b*S*I - 0.4*I\nb = 0.002\ninfected I\nnew I = b*S*I");

        Near.Relative(5, analysis.R0.Value, 1e-12);
    }

    [Fact]
    public void A_very_large_model_says_which_thresholds_it_leaves_out()
    {
        var stages = Enumerable.Range(1, 200).ToList();
        var lines =
            stages.Select(i => $"I{i}' = {(i == 1 ? "b*I200" : $"I{i - 1}")} - k{i}*I{i}\nk{i} = 1\ninfected I{i}");
        var program = new Analysis.Reproduction.ReproductionProgram(
            new ModelFamily(
                Model.Parse(string.Join('\n', lines) + "\nnew I1 = b*I200\nb = 2"),
                new Dictionary<string, double>(),
                []));
        var survey = new Analysis.Reproduction.ReproductionSurvey(program);

        var effects = survey.Effects(default);

        Assert.All(effects.Take(50), effect => Near.Relative(2, effect.Threshold.Value, 1e-10));
        Assert.All(effects.Skip(50), effect =>
            Assert.True(effect is { IsThresholdSkipped: true, Threshold: null, Elasticity: not null }));
        Assert.Contains("50 parameters", Assert.Single(survey.Notes));
    }

    private static Model Load(string name) => Model.Load(PathOf(name));

    private static string PathOf(string name) =>
        Path.Combine(Repository.Root, "tests", "Sweep.Analysis.Tests", "Literature", "Models", name + ".model");
}
