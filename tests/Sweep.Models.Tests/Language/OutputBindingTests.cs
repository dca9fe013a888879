using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Models.Tests.Language;

public sealed class OutputBindingTests
{
    private const string Sir = "S' = -force*S\nI' = force*S - gamma*I\nR' = gamma*I\nforce = beta*I\ndays = 1/gamma\n"
        + "beta = 2\ngamma = 1\ninfected I\nnew I = force*S\n";

    private static readonly Expr I = Expr.Variable("I");
    private static readonly Expr Beta = Expr.Variable("beta");

    private readonly OutputBinder binder = new(Model.Parse(Sir));

    [Theory]
    [InlineData("integral(I*(t == 500))", 1)]
    [InlineData("peak(if(2*t != days, I, 0)) + final(I)", 1)]
    [InlineData("integral(I*(floor(t) == 500))", 0)]
    [InlineData("first_time(t == 500)", 0)]
    [InlineData("at(I*(t == 500), 500)", 0)]
    public void A_comparison_that_holds_for_an_instant_is_warned_of_where_it_does_nothing(string formula, int count) =>
        Assert.Equal(count, binder.Bind("out", formula).Warnings.Count);

    [Fact]
    public void Every_output_function_gives_its_measure()
    {
        var expected = new Dictionary<string, Measure>
        {
            ["R0"] = new(MeasureKind.R0),
            ["R0()"] = new(MeasureKind.R0),
            ["elasticity(beta)"] = new(MeasureKind.Elasticity) { Input = "beta" },
            ["threshold(S(0))"] = new(MeasureKind.Threshold) { Input = "S(0)" },
            ["endemic(force)"] = new(MeasureKind.Endemic) { Of = Beta * I },
            ["direction(beta)"] = new(MeasureKind.Direction) { Input = "beta" },
            ["R0c(gamma)"] = new(MeasureKind.CriticalR0) { Input = "gamma" },
            ["(regime(beta))"] = new(MeasureKind.Regime) { Input = "beta" },
            ["peak(I/I(0))"] = new(MeasureKind.Peak) { Of = I / Expr.Variable("I(0)") },
            ["peak_time(I)"] = new(MeasureKind.PeakTime) { Of = I },
            ["final(I)"] = new(MeasureKind.Final) { Of = I },
            ["at(I, 2*beta)"] = new(MeasureKind.At) { Of = I, Time = 2 * Beta },
            ["integral(t*I)"] = new(MeasureKind.Integral) { Of = Expr.Time * I },
            ["first_time(I > 3)"] = new(MeasureKind.FirstTime) { Of = I > 3 },
            ["mape(I, cases)"] = new(MeasureKind.Mape) { Of = I, Column = "cases" },
            ["rmse(I, 'new cases')"] = new(MeasureKind.Rmse) { Of = I, Column = "new cases" },
            ["outcome()"] = new(MeasureKind.Outcome),
            ["equilibria()"] = new(MeasureKind.EquilibriumCount),
            ["fold(beta)"] = new(MeasureKind.Fold) { Input = "beta" },
            ["hopf(gamma)"] = new(MeasureKind.Hopf) { Input = "gamma" },
            ["R0(I)"] = new(MeasureKind.R0) { Among = new(["I"]) },
        };

        Assert.All(expected, pair => Assert.Equal(pair.Value, binder.Bind("out", pair.Key).SoleMeasure));
        Assert.Equal(Enum.GetValues<MeasureKind>(), expected.Values.Select(m => m.Kind).Distinct());
    }

    [Fact]
    public void An_output_may_use_definitions_initial_values_and_earlier_outputs()
    {
        binder.Bind("ratio", "peak(I)/final(I)");

        var output = binder.Bind("out", "final(I) - ratio*days + S(0)");

        Assert.Equal([MeasureKind.Final, MeasureKind.Peak], output.Measures.Select(m => m.Kind));
        var values =
            new Dictionary<string, double> { ["#measure0"] = 2, ["#measure1"] = 12, ["gamma"] = 3, ["S(0)"] = 100 };
        Assert.Equal(100, ExprGraph.Evaluate([output.Formula], variable => values[variable.Name])[0]);
    }

    [Fact]
    public void A_model_that_defines_R0_keeps_the_plain_name()
    {
        var own = new OutputBinder(Model.Parse(Sir + "R0 = 3*beta"));

        Assert.Equal(3 * Beta, own.Bind("mine", "R0").Formula);
        Assert.Equal(MeasureKind.R0, own.Bind("theirs", "R0()").SoleMeasure.Kind);
    }

    [Fact]
    public void Rt_and_increase_are_read_along_a_trajectory_unless_the_names_are_taken()
    {
        var own = new OutputBinder(Model.Parse(Sir + "Rt = 3*beta\nincrease' = I\nfold' = I"));
        binder.Bind("Rt", "R0*final(S)");

        Assert.Equal(Measure.Rt * Measure.Rt, binder.BindSeries("Rt*Rt()"));
        Assert.Equal(
            Expr.Apply(Op.Increase, I, 7) + Expr.Apply(Op.Increase, I, 0),
            binder.BindSeries("increase(I, 7) + increase(I)"));
        Assert.Equal(2, binder.Bind("twice", "2*Rt").Measures.Count);
        Assert.Equal(
            (3 * Beta) + Measure.Rt + Expr.Variable("increase"), own.BindSeries("Rt + Rt(t)*0 + Rt() + increase(t)"));
        Assert.Equal(Expr.Variable("fold(0)"), own.Bind("start", "fold(0)").Formula);
    }

    [Theory]
    [InlineData("endemic(I)")]
    [InlineData("R0c(beta)")]
    [InlineData("regime(beta)")]
    [InlineData("direction(beta)")]
    [InlineData("outcome()")]
    [InlineData("equilibria()")]
    [InlineData("fold(beta)")]
    [InlineData("hopf(beta)")]
    public void A_periodic_model_has_an_R0_but_no_equilibria(string formula)
    {
        var periodic = new OutputBinder(Model.Parse(Sir + "period 365"));

        Assert.Equal(MeasureKind.Threshold, periodic.Bind("out", "threshold(beta)").SoleMeasure.Kind);
        Assert.Contains(
            "has a period",
            Assert.Throws<InputException>(() => periodic.Bind("out", formula)).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Outputs_take_elements_and_sums()
    {
        var indexed = new OutputBinder(Model.Parse("""
            index i = young, '75+'
            S[i] -> I[i]: b[i]*S[i]*sum(I)
            I[i] -> : I[i]
            b[i] = [1, 2]
            """));
        var old = Expr.Variable("I[75+]");

        Assert.Equal(Expr.Variable("I[young]") + old, indexed.Bind("a", "peak(sum(I))").SoleMeasure.Of);
        Assert.Equal(old, indexed.Bind("b", "sum(i, (i > young)*final(I[i]))").SoleMeasure.Of);
        Assert.Equal("b[75+]", indexed.Bind("c", "threshold(b['75+'])").SoleMeasure.Input);
        Assert.Equal(["I[75+]"], indexed.Bind("d", "R0(I['75+'])").SoleMeasure.Among);
        Assert.Contains(
            "b[young]",
            Assert.Throws<InputException>(() => indexed.Bind("e", "threshold(b)")).Message,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("I", "final(I), peak(I)")]
    [InlineData("2*force", "changes with time")]
    [InlineData("t", "changes with time")]
    [InlineData("I(t)", "changes with time")]
    [InlineData("regime(beta) == 1", "an output of its own")]
    [InlineData("-direction(beta)", "forward, backward")]
    [InlineData("peek(I)", "did you mean 'peak'?")]
    [InlineData("r0", "did you mean 'R0'?")]
    [InlineData("R0c", "write R0c(parameter)")]
    [InlineData("at(I)", "write at(x, time)")]
    [InlineData("at(I, S)", "changes with time")]
    [InlineData("at(I, peak_time(I))", "result of the whole scenario")]
    [InlineData("peak(R0*S)", "result of the whole scenario")]
    [InlineData("threshold(days)", "is a definition")]
    [InlineData("threshold(2*beta)", "name of a parameter")]
    [InlineData("endemic(I + R)", "'R' is a tally")]
    [InlineData("mape(I, 3)", "data column")]
    [InlineData("Rt", "final(Rt)")]
    [InlineData("increase(R)", "changes with time")]
    [InlineData("endemic(Rt)", "only along a trajectory")]
    [InlineData("at(I, Rt)", "only along a trajectory")]
    [InlineData("peak(increase(R, 0))", "above 0")]
    [InlineData("peak(increase(R, I))", "changes with time")]
    [InlineData("peak(increase(increase(R)))", "cannot be used")]
    [InlineData("R0(S)", "the infected states are I")]
    [InlineData("outcome() == 1", "disease-free, endemic, bistable, unstable")]
    [InlineData("final(series(\"x.csv\", day, rate))", "only a model can read a table")]
    [InlineData("", "expected a number")]
    public void A_formula_that_is_no_output_is_refused(string formula, string advice) =>
        Assert.Contains(
            advice, Assert.Throws<InputException>(() => binder.Bind("out", formula)).Message, StringComparison.Ordinal);
}
