using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Tests.Faults;
using Sweep.Analysis.Tests.Reproduction;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Equilibria;

/// <summary>
/// Models with several forces, strains or steady states, or a kink. A study uses lanes on them, and an analysis none.
/// </summary>
public class FastPathTests
{
    // A reservoir that breeds once it is above a level, which gives equilibria that no threshold leads to.
    private const string Reservoir = """
        S' = 0.01 - (b*I + 0.05*B/(1 + B))*S - 0.01*S + 0.2*I
        I' = (b*I + 0.05*B/(1 + B))*S - 0.21*I
        B' = 0.001*I - 0.1*B + c*B*(10*B - 1)*(1 - B)
        infected I, B
        new I = (b*I + 0.05*B/(1 + B))*S
        b = 0.3
        c = 0.1
        S(0) = 1
        """;

    private const string TwoGroups = """
        S' = 0.006 - (b*I + c*J)*S - 0.01*S + 0.2*I
        I' = (b*I + c*J)*S - 0.21*I - 0.3*I/(1 + 50*I)
        T' = 0.004 - (c*I + 0.5*b*J)*T - 0.01*T + 0.2*J
        J' = (c*I + 0.5*b*J)*T - 0.21*J
        infected I, J
        new I = (b*I + c*J)*S
        new J = (c*I + 0.5*b*J)*T
        b = 0.5
        c = 0.1
        """;

    // Hosts that die out below 20, so that there are three steady states without infection.
    private const string Allee = """
        S' = c*S*(S/20 - 1)*(1 - S/100) - 0.01*b*S*I
        I' = 0.01*b*S*I - 0.3*I
        infected I
        new I = 0.01*b*S*I
        b = 0.5
        c = 0.1
        S(0) = 60
        """;

    private const string Strains = """
        S' = I + J - (5*b*I + 5*c*J)*S
        I' = 5*b*S*I - I - 1.5*I*J
        J' = 5*c*S*J - J + 1.5*I*J
        infected I, J
        new I = 5*b*S*I
        new J = 5*c*S*J
        b = 0.4
        c = 0.1
        S(0) = 1
        """;

    // Treatment up to a capacity, at which the branch turns back.
    private const string Beds = """
        S' = 0.1 - 0.1*S - 5*b*S*I
        I' = 5*b*S*I - 0.5*I - min(2*I, 0.1*c)
        infected I
        new I = 5*b*S*I
        b = 0.4
        c = 0.1
        """;

    private const string MassAction = """
        S -> I: (b*I/N + c*J)*S
        T -> J: (c*I/N + 0.5*b*J)*T
        I -> R: 0.5*I
        R -> S: 0.01*R
        J -> T: 0.5*J
        N = S + I + R
        infected I, J
        b = 0.5
        c = 0.1
        S(0) = 2
        T(0) = 1
        """;

    private static readonly string[] Outputs = ["equilibria()", "outcome()", "R0c(b)"];

    public static TheoryData<string> Models => [Reservoir, TwoGroups, Allee, Strains, Beds, MassAction];

    [Theory]
    [MemberData(nameof(Models))]
    public void A_study_finds_what_an_analysis_and_a_diagram_do(string text)
    {
        var model = Model.Parse(text);
        var rows = Rows(model, 10);
        var results = new Trajectories.Scenarios(model, 1, Outputs) { Varied = ["b", "c"] }.Run(rows);

        Assert.True(results.DistinctBy(result => result[1]).Count() > 1);
        foreach (var (k, (row, result)) in rows.Zip(results).Index())
        {
            var set = new Dictionary<string, double> { ["b"] = row[0], ["c"] = row[1] };
            var analysis = ModelAnalysis.Of(model, set);
            Assert.Equal(analysis.Endemic().Length, result[0]);
            Assert.Equal(OutcomeOf(analysis), (Outcome)result[1]);
            if (k < 3)
            {
                Near.Absolute(Bifurcation.Trace(model, "b", set).CriticalR0.Value, result[2], 1e-9);
            }
        }
    }

    [Theory]
    [InlineData(Reservoir)]
    [InlineData(Allee)]
    [InlineData(Beds)]
    public void Neither_the_width_nor_the_neighbours_change_a_bit(string text)
    {
        var model = Model.Parse(text);
        var rows = Rows(model, 21);
        var study = new Trajectories.Scenarios(model, 1, [.. Outputs, "endemic(I)"]) { Varied = ["b", "c"] };
        var alone = (study with { Width = 1 }).Compile();

        Assert.Equal(
            rows.Select(row => alone([row])[0].Values),
            (study with { Width = 4 }).Run([.. rows.Reverse()]).Reverse().Select(result => result.Values));
    }

    [Theory]
    [InlineData("sveiqmr-capacity", "xi", "beta", 0.1, 20)]
    [InlineData("sveiqmr-capacity", "theta2", "beta", 0.2, 3)]
    [InlineData("sisv", "phi", "beta", 0.8, 7)]
    [InlineData("sisv", "sigma", "beta", 0.8, 12)]
    [InlineData("sisv", "gamma", "phi", 0.01, 1)]
    [InlineData("sisv", "gamma", "mu", 1e-5, 1e-3)]
    public void Any_input_in_which_R0_is_monotone_gives_what_its_diagram_does(
        string name, string moved, string varied, double from, double to)
    {
        var model = Model.Load(name);
        var rows = Invented.Draws(8, (from, to));
        var study = new Trajectories.Scenarios(model, 1, $"R0c({moved})", $"direction({moved})") { Varied = [varied] };

        Assert.All(study.Run(rows), (result, k) =>
        {
            var diagram = Bifurcation.Trace(model, moved, new Dictionary<string, double> { [varied] = rows[k][0] });
            Near.Absolute(diagram.CriticalR0.Value, result[0], 1e-9);
            Assert.Equal((double?)diagram.Direction ?? double.NaN, result[1]);
        });
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("-> T: 0.1\nT -> : 0.1*T", true)]
    [InlineData("I -> R: I/(1 + 50*I)", false)]
    [InlineData("S -> T: 0.1*S", false)]
    [InlineData("R -> I: I*R", false)]
    [InlineData("I -> : 0.1*I\n-> S: 0.1\nS -> : 0.1*S", false)]
    [InlineData("T -> J: T*J^2", false)]
    public void Only_separate_groups_with_mass_action_are_taken_to_have_one_equilibrium(string more, bool expected)
    {
        var family = new ModelFamily(Model.Parse($"{MassAction}\n{more}"), new Dictionary<string, double>(), ["b"]);
        var system = EquilibriumSystem.Whole(family, EquilibriumSystem.ConservationOf(family).General);
        Assert.Equal(expected, SeparateGroups.Of(system) is not null);
    }

    // Where it is allowed, one row has c = 0, which cuts a link that the declared values have.
    private static double[][] Rows(Model model, int count) =>
        [.. Invented.Draws(count, (0.1, 1.5), (0.02, 0.5)), [1.2, model.States.Count > 2 ? 0 : 0.1]];

    private static Outcome OutcomeOf(ModelAnalysis analysis) =>
        analysis.Equilibria.Where(e => e.Stability == Stability.Stable).Select(e => e.Kind).ToList() switch
        {
            [] => Outcome.Unstable,
            var kinds when !kinds.Contains(EquilibriumKind.Endemic) => Outcome.DiseaseFree,
            [_] => Outcome.Endemic,
            _ => Outcome.Bistable,
        };
}
