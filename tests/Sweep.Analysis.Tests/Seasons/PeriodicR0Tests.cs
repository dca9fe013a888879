using System.Text.Json;
using CsCheck;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Seasons;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Analysis.Tests.Seasons.Periodic;
using Runs = Sweep.Analysis.Tests.Trajectories.Scenarios;

namespace Sweep.Analysis.Tests.Seasons;

public class PeriodicR0Tests
{
    private const double Tolerance = 1e-7;
    private const string Seasonal = "beta*(1 + 0.9*cos(2*pi()*t/365))";

    private const string PulsedSir = """
          -> S: mu
        S -> I: beta*S*I
        S ->  : mu*S
        I ->  : gamma*I
        every gap from first: S = (1 - p)*S
        period gap
        infected I
        beta = 600
        gamma = 50
        mu = 0.02
        p = 0.5 in [0, 1]
        gap = 3
        first = 0
        """;

    public static TheoryData<string, string, double> References()
    {
        using var file = JsonDocument.Parse(File.ReadAllText(Path.Combine(Folder, "reference.json")));
        var data = new TheoryData<string, string, double>();
        foreach (var row in file.RootElement.EnumerateArray())
        {
            data.Add(
                row.GetProperty("model").GetString(),
                row.GetProperty("output").GetString(),
                row.GetProperty("value").GetDouble());
        }

        return data;
    }

    [Theory]
    [MemberData(nameof(References))]
    public void Matches_the_monodromy_matrix_of_SciPy(string model, string output, double expected) =>
        Near.Relative(expected, Study(model, "", output)[0], Tolerance, output.StartsWith('e') ? Tolerance : 0);

    [Fact]
    public void Campaigns_match_their_reference_in_the_same_bytes_at_every_width()
    {
        double[][] rows = [[0.5, 2, 0.25], [0.3, 1, 0], [0.7, 3, 0.6], [0.5, 1.5, 0.25], [0.5, 1.5, 0]];
        var runs = new Runs(Load("campaigns"), 1, "R0") { Varied = ["p", "gap", "season"] };
        var results = runs.Run(rows);
        Near.Relative(0.9165909278652599, results[0][0], Tolerance);
        Near.Relative(0.879349927537752, results[1][0], Tolerance);
        Near.Relative(0.8113902686882902, results[2][0], Tolerance);
        Assert.Equal(Failure.NotPeriodic, results[3].Failures[0]);
        Assert.InRange(results[4][0], 0.6, 0.8);
        foreach (var width in Lanes.Widths.Where(width => width < Lanes.Default))
        {
            var backwards = (runs with { Width = width }).Run([.. rows.Reverse()]);
            Assert.Equal(results.Select(row => row.Values[0]), backwards.Reverse().Select(row => row.Values[0]));
        }
    }

    // Shulgin, Stone and Agur (1998): R0 is that without vaccination times the mean of the susceptible over the cycle.
    [Fact]
    public void Pulse_vaccination_has_its_closed_form_whenever_the_first_pulse_is()
    {
        var run = new Runs(Load(PulsedSir), 1, "R0") { Varied = ["p", "gap", "mu", "first"] }.Compile();
        Gen.Select(Gen.Double[0, 1], Gen.Double[0.01, 20], Gen.Double[0.005, 2], Gen.Double[0, 30]).Check(60, x =>
        {
            var (p, gap, mu, first) = x;
            var regained = 1 - Math.Exp(-mu * gap);
            var mean = 1 - (p * regained / (mu * gap * (p + ((1 - p) * regained))));
            Near.Relative(12 * mean, run([[p, gap, mu, first]])[0][0], Tolerance);
        });
    }

    [Theory]
    [InlineData("seasonal-seir", "season sigma gamma")]
    [InlineData("campaigns", "season p mu")]
    [InlineData("hemispheres", "mix")]
    public void The_fast_path_agrees_with_the_precise_search(string model, string varied)
    {
        var family = new ModelFamily(Load(model), new Dictionary<string, double>(), varied.Split(' '));
        PeriodicSolver Solver(double tolerance) => new(new PeriodicProgram(family, [], tolerance, Lanes.Default));
        var fast = Solver(PeriodicProgram.Tolerance);
        var precise = Solver(PeriodicProgram.FineTolerance);
        var runner = new PassRunner();

        Gen.Double[-3, 0].Array[family.Varied.Count].Check(40, exponents =>
        {
            var scenario = Array.ConvertAll(exponents, exponent => Math.Pow(10, exponent));
            var found = new Answer();
            var expected = new Answer();
            runner.Run(PassRunner.Together([fast.R0(scenario, found), precise.R0(scenario, expected)]), default);
            Near.Relative(expected.Value, found.Value, Tolerance);
        });
    }

    // The first step lands within 1e-4 of the root, though its slope is a tenth off. The value is SciPy's.
    [Fact]
    public void A_lucky_step_does_not_vouch_for_its_slope()
    {
        const string Inputs =
            "beta=667.1972133282364 season=0.03279944013934104 p=0.1316766388803429 mu=0.006143973698321223";

        Near.Relative(0.7324287347693763, Study("campaigns", Inputs, "R0")[0], Tolerance);
    }

    [Fact]
    public void With_one_infected_state_it_is_the_ratio_of_the_mean_rates_at_any_size()
    {
        var model = Load(Sis(Seasonal, recovery: "gamma*(1 + sin(4*pi()*t/365))"));
        var run = new Runs(model, 1, "R0") { Varied = ["beta", "gamma"] }.Compile();
        Gen.Select(Gen.Double[-15, 12], Gen.Double[-5, 2]).Check(60, x =>
        {
            var beta = Math.Pow(10, x.Item1);
            var gamma = Math.Pow(10, x.Item2);
            Near.Relative(beta / gamma, run([[beta, gamma]])[0][0], Tolerance);
        });
    }

    [Fact]
    public void Without_seasons_it_is_the_usual_R0_however_large_or_stiff()
    {
        var run = new Runs(Load("seasonal-seir"), 1, "R0") { Varied = ["season", "beta", "sigma"] }.Compile();
        Gen.Select(Gen.Double[-9, 9], Gen.Double[-4, 4]).Check(40, x =>
        {
            var beta = Math.Pow(10, x.Item1);
            var sigma = Math.Pow(10, x.Item2);
            Near.Relative(beta * sigma / (sigma + 4e-5) / (0.1 + 4e-5), run([[0, beta, sigma]])[0][0], Tolerance);
        });
    }

    [Theory]
    [InlineData("seasonal-seir", "beta=0")]
    [InlineData("seasonal-seir", "sigma=0")]
    [InlineData("mosquitoes", "b=0")]
    [InlineData("mosquitoes", "r=0.05")]
    public void It_is_zero_where_no_case_leads_to_another(string model, string swept) =>
        Assert.Equal(0, Study(model, swept, "R0")[0]);

    [Fact]
    public void A_round_of_treatment_counts_as_recovery()
    {
        var model = Sis(Seasonal, "period 365\nevery 73: I = (1 - cure)*I\ncure = 0.9 in [0, 1]");
        var run = new Runs(Load(model), 1, "R0") { Varied = ["cure"] }.Run([0.9], [1]);
        Near.Relative(0.3 / (0.1 + (Math.Log(10) / 73)), run[0][0], Tolerance);
        Assert.Equal(0, run[1][0]);
    }

    [Fact]
    public void Each_strain_has_its_own_and_the_whole_is_the_greatest()
    {
        var row = Study("hemispheres", "mix=0", "R0", "R0(A)", "R0(B)");
        Near.Relative(1.2, row[0], Tolerance);
        Near.Relative(1.2, row[1], Tolerance);
        Near.Relative(1.08, row[2], Tolerance);
    }

    [Fact]
    public void Elasticities_and_thresholds_have_their_closed_forms()
    {
        var model = Sis(Seasonal + "*(1 - cut)", "period 365\ncut = 0.2 in [0, 1]\nspare = 2");
        var row = Study(
            model,
            "",
            "elasticity(gamma)",
            "elasticity(cut)",
            "elasticity(spare)",
            "threshold(cut)",
            "threshold(spare)");
        Near.Absolute(-1, row[0], 1e-8);
        Near.Absolute(-0.25, row[1], 1e-8);
        Assert.Equal(0, row[2]);
        Near.Relative(2.0 / 3, row[3], 1e-9);
        Assert.Equal(double.NaN, row[4]);
    }

    [Fact]
    public void An_elasticity_is_one_sided_at_the_end_of_a_range_and_missing_at_a_corner()
    {
        Near.Absolute(
            0.5, Study(Sis(Seasonal + "*(1 + k)", "period 365\nk = 1 in [0, 1]"), "", "elasticity(k)")[0], 1e-7);
        Assert.Equal(double.NaN, Study(Sis(Seasonal + "*max(k, 1)", "period 365\nk = 1"), "", "elasticity(k)")[0]);
    }

    // The population dies out from below the Allee threshold of 200, and grows to 1,000 from above it.
    [Fact]
    public void A_nonlinear_population_settles_where_its_start_leads()
    {
        const string Allee = """
            dS/dt = r*(1 + 0.5*cos(2*pi()*t))*S*(S/200 - 1)*(1 - S/1000) - beta*S*I
            dI/dt = beta*S*I - 10*I
            period 1
            infected I
            new I = beta*S*I
            r = 0.01
            beta = 0.02
            S(0) = 300
            """;
        var rows = new Runs(Load(Allee), 1, "R0") { Varied = ["S(0)", "r"] }.Run(
            [210, 0.01], [190, 0.01], [5000, 0.01], [210, 3]);
        Assert.Equal([2, 0, 2, 2], rows.Select(row => Math.Round(row[0], 7)));
    }

    [Theory]
    [InlineData("beta*(1 + 1.1*cos(2*pi()*t/365))", "gamma", "", (int)Failure.NegativeInfections)]
    [InlineData("beta*(1 - 2*(100 < mod(t, 365) < 100.01))", "gamma", "", (int)Failure.NegativeInfections)]
    [InlineData(Seasonal, "gamma*cos(2*pi()*t/365)", "", (int)Failure.SingularTransitions)]
    [InlineData(Seasonal, "gamma", "every 5: I = 2*I", (int)Failure.UnstableTransitions)]
    [InlineData(Seasonal, "gamma", "every 365: I = I + 1e-6", (int)Failure.NoDiseaseFreeState)]
    [InlineData("beta*X", "gamma", "dX/dt = 1 + cos(2*pi()*t/365)", (int)Failure.NoDiseaseFreeState)]
    [InlineData("beta*X", "gamma", "dX/dt = 0.001*X\nX(0) = 1", (int)Failure.NoDiseaseFreeState)]
    [InlineData("beta*odd", "gamma", "odd = 0\nevery 365: odd = 1 - odd", (int)Failure.PeriodicSolutionNotFound)]
    public void It_is_missing_with_the_reason_where_its_conditions_fail(
        string transmission, string recovery, string more, int failure) =>
        Assert.Equal((Failure)failure, Study(Sis(transmission, "period 365\n" + more, recovery), "", "R0").Failures[0]);

    [Fact]
    public void An_analysis_has_the_periodic_R0_with_its_effects_and_no_equilibria()
    {
        var analysis = ModelAnalysis.Of(Load(PulsedSir), new Dictionary<string, double> { ["p"] = 1 });
        var r0 = 12 * (1 - ((1 - Math.Exp(-0.06)) / 0.06));
        Near.Relative(r0, analysis.R0.Value, 1e-9);
        var effects = analysis.Parameters.ToDictionary(effect => effect.Name);
        Assert.Equal(1, effects["beta"].Elasticity.Value, 8);
        Near.Relative(600 / r0, effects["beta"].Threshold.Value, 1e-9);
        Assert.Null(effects["first"].Threshold);
        Assert.Empty(analysis.Equilibria);
        Assert.Contains("Without infection, S cycles between 0 and 0.0582355.", analysis.Notes);
        Assert.Contains(analysis.Notes, note => note.Contains("no equilibria", StringComparison.Ordinal));
    }

    [Fact]
    public void Too_many_infected_states_are_refused()
    {
        var model =
            "index i = 1..513\nS[i] -> I[i]: 2*S[i]*I[i]\nI[i] -> S[i]: I[i]\ninfected I\nS[i](0) = 1\nperiod 1";
        Assert.Contains(
            "limited to 512",
            Assert.Throws<InputException>(() => Study(model, "", "R0")).Message,
            StringComparison.Ordinal);
    }
}
