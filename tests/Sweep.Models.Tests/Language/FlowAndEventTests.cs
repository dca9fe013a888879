using Sweep.Symbolic;
using static Sweep.Models.Tests.Language.Examined;

namespace Sweep.Models.Tests.Language;

public sealed class FlowAndEventTests
{
    private const string Sir = "S -> I: beta*S*I\nI -> R: gamma*I\nbeta = 2\ngamma = 1 in [0, 5]\n";

    private static readonly Expr S = Expr.Variable("S");
    private static readonly Expr Beta = Expr.Variable("beta");

    [Fact]
    public void Flows_give_the_equations_of_their_states_in_the_order_of_first_appearance()
    {
        var flows = Model.Parse("I → R:\n  2*I\n -> S: 5\nS -> I: 3*S*I\nS -> I: S\nR -> : R\nC' = I");
        var equations = Model.Parse("I' = -2*I + 3*S*I + S\nR' = 2*I - R\nS' = 5 - 3*S*I - S\nC' = I");

        Assert.Equal("I R S C", flows.StateNames());
        AssertClose(equations.Rates(), flows.Rates());
    }

    [Fact]
    public void The_new_keywords_and_functions_stay_usable_as_names()
    {
        var model = Model.Parse("""
            at -> every: when*at*(sum + mod + table + Rt + index + series + from)
            floor' = floor(t) + floor(2.5) + tan(t) +
                period
            start = floor(0)
            period = 1
            origin = 2
            tan = origin*start
            when = 1
            sum = 1
            mod = mod(7, 2)
            table = 1
            Rt = 1
            index = 1
            series = 1
            from = 1
            every from from from: at = when
            """);

        var floor = Expr.Variable("floor");
        Assert.Equal(
            floor + 2 + (Expr.Variable("origin") * Expr.Variable("floor(0)")) + Expr.Variable("period"),
            model.States[2].Rate);
        Assert.Equal(-7, model.Rates()[0]);
        Assert.Null(model.Period);
        Assert.Single(model.Events);
    }

    [Theory]
    [InlineData("mod(-1, 7) + floor(-0.5) + ceil(0.5)", 6)]
    [InlineData("tan(atan(2)) + sin(asin(0.5)) + cos(arccos(0.25))", 2.75)]
    public void The_functions_of_schedules_and_angles_have_their_usual_values(string formula, double expected) =>
        AssertClose([expected], Model.Parse("x' = " + formula).Rates());

    [Fact]
    public void Events_keep_their_order_times_and_assignments()
    {
        var model = Model.Parse(Sir + """
            at 30: S = S/2, R = R + S/2
            every 2*gap: beta = beta(0)
            every gap from 1:
                S = 0,
                I = 0,
            gap = 7
            when I > S: gamma = 2
            when t == gap: I = 1
            origin 2021-10-15
            period gap
            """);
        var gap = Expr.Variable("gap");

        Assert.Equal(
            [(30, null, null), (2 * gap, 2 * gap, null), (1, gap, null), (null, null, Expr.Variable("I") > S),
                (gap, null, null)],
            model.Events.Select(change => (change.Time, change.Interval, change.Condition)));
        Assert.Equal(
            [new(S, S / 2), new(Expr.Variable("R"), Expr.Variable("R") + (S / 2))], model.Events[0].Assignments);
        Assert.Equal([new Assignment(Beta, Expr.Variable("beta(0)"))], model.Events[1].Assignments);
        Assert.Equal(2, model.Events[2].Assignments.Count);
        Assert.Equal(["beta", "gamma"], model.EventParameters.Select(parameter => parameter.Name));
        Assert.Equal((gap, new DateTime(2021, 10, 15)), (model.Period, model.Origin));
        Assert.Empty(model.UnusedParameters);
    }

    [Fact]
    public void An_index_in_a_condition_makes_an_event_for_each_label_and_one_in_a_target_does_not()
    {
        var model = Model.Parse(
            "index i = a, b, c\nI[i]' = -shut[i]\nshut[i] = 0\nwhen I[i] > 1: shut[i] = 1\nat 3: I[i] = 0");

        Assert.Equal([1, 1, 1, 3], model.Events.Select(change => change.Assignments.Count));
        Assert.Equal("shut[b]", model.Events[1].Assignments[0].Target.Name);
    }

    [Theory]
    [InlineData("every 1: S = S + R, R = 0", "R")]
    [InlineData("every 1: S = S + R, R = 0\nperiod 1", "")]
    [InlineData("every 1: S = S/2, R = R + S/2\nperiod 1", "R")]
    public void A_state_that_a_periodic_event_moves_back_is_no_tally(string lines, string tallies) =>
        Assert.Equal(tallies, Model.Parse(Sir + lines).StateNames(state => state.IsTally));

    [Theory]
    [InlineData("R' = 1", 2, "both flows and an equation")]
    [InlineData("S -> S: 1", 5, "ends where it starts")]
    [InlineData(" -> : 1", 5, "no state on either side")]
    [InlineData("S + I -> R: 1", 5, "one state or none")]
    [InlineData("S -> R 1", 5, "expected ':'")]
    [InlineData("S -> beta: 1", 5, "both a state and a value")]
    [InlineData("at I: S = 0", 5, "changes with time")]
    [InlineData("at -1: S = 0", 5, "not negative")]
    [InlineData("every 0: S = 0", 5, "above 0")]
    [InlineData("at beta: beta = 1", 5, "when t >= beta")]
    [InlineData("at 1: gamma = 6", 5, "outside its range")]
    [InlineData("at 1: S = 0, S = 1", 5, "twice")]
    [InlineData("at 1: gama = 1", 5, "did you mean 'gamma'?")]
    [InlineData("at 1: f = 1\nf = 2*beta", 5, "is a definition")]
    [InlineData("at 1 S = 0", 5, "expected ':'")]
    [InlineData("when I = 1: S = 0", 5, "'=='")]
    [InlineData("period t", 5, "changes with time")]
    [InlineData("period 1\nperiod 2", 6, "already has a period, on line 5")]
    [InlineData("origin 01/02/2021", 5, "2021-07-01")]
    [InlineData("origin 2021-02-30", 5, "2021-07-01")]
    public void A_slip_in_a_flow_or_an_event_is_refused_with_its_remedy(string lines, int line, string advice) =>
        AssertRefused(() => Model.Parse(Sir + lines), line, advice);

    [Theory]
    [InlineData("S -> R: 100*(t == 500)", true)]
    [InlineData("S -> R: if(day == 0, 1, 0)\nday = mod(t, 7)", true)]
    [InlineData("when I == 5: S = 0", true)]
    [InlineData("S -> R: floor(t) == 500", false)]
    [InlineData("S -> R: gamma == 1", false)]
    [InlineData("when t == 500: S = 0", false)]
    public void A_comparison_that_holds_for_an_instant_is_warned_of(string lines, bool isWarned) =>
        Assert.Equal(isWarned ? [5] : [], Model.Parse(Sir + lines).Warnings.Select(warning => warning.Line));

    [Fact]
    public void A_model_is_rewritten_with_other_values_and_keeps_its_comments()
    {
        var model = WithTable(
            "index i = a, 'b c'\nI[i]' = -g*N[i]*I[i]\ng = 1/4 in [0, 1] # recovery\nN[i] = table('n.csv', "
                + "n)\nI[a](0) = 2*g\n", "n\n1\n2");

        var text = model.TextWith(
            new Dictionary<string, double> { ["g"] = 0.5, ["N[b c]"] = 7, ["I(0)"] = 3 }, path => "in/" + path);

        Assert.Equal(
            "index i = a, 'b c'\nI[i]' = -g*N[i]*I[i]\ng = 0.5 in [0, 1] # recovery\nN[i] = table(\"in/n.csv\", "
                + "n)\nI[a](0) = 3\n"
            + "\nI['b c'](0) = 3\nN['b c'] = 7\n",
            text);
    }
}
