using System.Text;
using System.Xml.Linq;
using CsCheck;
using Sweep.Symbolic;
using static Sweep.Models.Tests.Language.Examined;
using static Sweep.Models.Tests.Language.SbmlText;

namespace Sweep.Models.Tests.Language;

public sealed class SbmlTests
{
    private static readonly string Epidemic = File($"""
        <listOfFunctionDefinitions><functionDefinition id="law">
          {Math("(lambda: (bvar: k) (bvar: a) (bvar: b) (times k a b))")}
        </functionDefinition></listOfFunctionDefinitions>
        <listOfCompartments><compartment id="town" size="2"/></listOfCompartments>
        <listOfSpecies>
          <species id="S" name="Susceptible&#10;people" compartment="town" initialAmount="8"/>
          <species id="inf" compartment="town" initialConcentration="1"/>
          <species id="dead" compartment="town" initialAmount="0" hasOnlySubstanceUnits="true"/>
        </listOfSpecies>
        {Parameters("beta=0.5 ModelValue_0=0.5")}
        {Initial("ModelValue_0", "beta")}
        <listOfReactions>
          <reaction id="infection">
            <listOfReactants><speciesReference species="S"/><speciesReference species="inf"/></listOfReactants>
            <listOfProducts><speciesReference species="inf" stoichiometry="2"/></listOfProducts>
            <kineticLaw>{Math("(times town (law! ModelValue_0 S inf))")}</kineticLaw>
          </reaction>
          <reaction id="r2" name="death">
            <listOfReactants><speciesReference species="inf"/></listOfReactants>
            <listOfProducts><speciesReference species="dead"/></listOfProducts>
            <kineticLaw>{Math("(times beta inf)")}{Parameters("beta=3")}</kineticLaw>
          </reaction>
        </listOfReactions>
        """, level: 2);

    [Fact]
    public void Reactions_become_flows_that_a_person_would_write()
    {
        var model = new ModelFile("m.xml", Encoding.Unicode.GetBytes(Epidemic)).Parse();

        Assert.Equal(
            """
            # m.
            # Converted from SBML.

            S -> inf_: beta*S*inf_        # infection
            inf_ -> : r2_beta*inf_/town   # death
            -> dead: r2_beta*inf_         # death

            beta    = 0.5
            town    = 2
            r2_beta = 3

            S(0)    = 8/town   # Susceptible people
            inf_(0) = 1
            dead(0) = 0

            """,
            model.Text);
        Assert.Equal("inf_", model.StateNames(state => state.IsInfected));
    }

    [Theory]
    [InlineData("(plus (plus) (times) (minus 3) (minus 7 x))", 4)]
    [InlineData("(plus (root 16) (root (degree: 3) 27) (log 1000) (log (logbase: 2) 8))", 13)]
    [InlineData("(plus (rem -7 (plus x 1)) (quotient -7 (plus x 1)))", -4)]
    [InlineData("(plus (lt 0 x 2) (xor x 1 1) (implies x 0) (neq x 2))", 3)]
    [InlineData("(piecewise: (piece: 5 (gt x 1)) (piece: 6 (geq x 1)) (otherwise: 7))", 6)]
    [InlineData("(plus (factorial (times 4 x)) (arcsinh (sinh x)) (arcsech (sech x)) (arccot (cot x)))", 27)]
    public void MathML_has_its_usual_meaning(string formula, double expected) =>
        AssertClose([expected], Model.Parse(File(Parameters("x=1") + Rules(Rate("x", formula)))).Rates());

    [Fact]
    public void A_concentration_in_a_growing_compartment_is_kept_as_an_amount()
    {
        var model = Model.Parse(File(
            "<listOfCompartments><compartment id='V' size='2'/></listOfCompartments>"
            + "<listOfSpecies><species id='A' compartment='V' initialConcentration='3'/></listOfSpecies>"
                + Rules(Rate("V", "A"))));

        Assert.Equal(3 * Expr.Variable("V(0)") / Expr.Variable("V"), model.States.Single().Rate);
    }

    [Theory]
    [InlineData("(geq time 5)", false, "at 5: k = 2*k")]
    [InlineData("(and (eq time 199) (gt x 1))", true, "at 199: k = if(x > 1, 2*k, k)")]
    [InlineData("(gt x 1)", false, "when x > 1: k = 2*k")]
    [InlineData("(gt x 1)", true, "when not (x > 1): armed = 1\nwhen x > 1 and armed: k = 2*k")]
    public void An_event_keeps_its_trigger_and_whether_it_fires_at_the_start(
        string trigger, bool initialValue, string lines)
    {
        var noDelay = $"<delay>{Math("0")}</delay>";

        var model = Model.Parse(
            File(
                Parameters("x=0 k=1") + Rules(Rate("x", "k"))
                    + Events(Event(trigger, "k", "(times 2 k)", noDelay, initialValue))));

        Assert.Contains(lines, model.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void Events_of_one_moment_take_their_values_first_and_run_by_priority()
    {
        var model = Model.Parse(File(Parameters("a=1 b=2") + Events(
            Event("(geq time 1)", "a", "b", $"<priority>{Math("1")}</priority>"),
            Event("(geq time 1)", "b", "a", $"<priority>{Math("2")}</priority>"))));

        Assert.Contains("at 1: a_next = b\nat 1: b = a\nat 1: a = a_next\n", model.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void An_initial_assignment_follows_the_starting_value_of_a_parameter_that_events_set()
    {
        var model = Model.Parse(
            File(
                Parameters("x=0 k=1 first=0") + Initial("first", "(times 3 k)") + Rules(Rate("x", "first"))
                    + Events(Event("(geq time 1)", "k", "0"))));

        Assert.Equal(3 * Expr.Variable("k(0)"), model.States.Single().Rate);
    }

    public static TheoryData<string, string> Unsupported { get; } = new()
    {
        { Rules($"<algebraicRule>{Math("x")}</algebraicRule>"), "an algebraic rule" },
        { "<listOfReactions><reaction id='r' fast='true'/></listOfReactions>", "a fast reaction" },
        { Rules(Rate("x", "(delay! x 1)")), "a delay" },
        { Events(Event("(geq time 1)", "x", "0", $"<delay>{Math("1")}</delay>")), "an event with a delay" },
        { "<c:listOfSubmodels xmlns:c='http://www.sbml.org/sbml/level3/version1/comp/version1'/>", "package 'comp'" },
        { Events(Event("(geq time 1)", "x", "0", $"<priority>{Math("1")}</priority>"),
            Event("(geq time 1)", "x", "2", $"<priority>{Math("1")}</priority>")), "random" },
        { Rules(Rate("x", "y")), "'y' is not defined" },
        { Rules(Rate("x", "(gcd 1 2)")), "'gcd'" },
        { $"<listOfFunctionDefinitions><functionDefinition "
            + $"id='f'>{Math("(lambda: (f!))")}</functionDefinition></listOfFunctionDefinitions>"
                + Rules(Rate("x", "(f!)")), "in a circle" },
        { string.Concat(Enumerable.Repeat("<a>", 400)), "limit of 300 levels" },
        { "<listOfRules></listOfEvents>", "not well-formed" },
    };

    [Theory]
    [MemberData(nameof(Unsupported))]
    public void What_cannot_be_computed_is_refused_by_name_and_line(string lists, string name) =>
        AssertRefused(() => Model.Parse(File(Parameters("x=1") + "\n" + lists)), 4, name);

    [Fact]
    public void No_entity_is_read()
    {
        using var folder = new ScratchFolder();
        var outside = new Uri(folder.Write("value.txt", "7"));
        var text = File(Parameters("x=1") + Rules(Rate("x", "1")).Replace(">1<", ">&e;<", StringComparison.Ordinal))
            .Replace("?>", $"?><!DOCTYPE sbml [<!ENTITY e SYSTEM '{outside}'>]>", StringComparison.Ordinal);

        AssertRefused(() => Model.Parse(text), 3, "reads no DTD");
    }

    [Fact]
    public void Every_built_in_model_comes_back_from_SBML_the_same()
    {
        foreach (var model in Model.BuiltInNames.Select(Model.Load))
        {
            var back = Model.Parse(SbmlExport.Of(model));
            var states = model.States.Select(state => back.States.Single(other => other.Name == state.Name)).ToList();

            Assert.Equal(model.Parameters, back.Parameters);
            Assert.Equal(model.States.Select(state => state.Initial), states.Select(state => state.Initial));
            Assert.Equal(
                model.States.Select(state => (state.IsInfected, state.IsTally)),
                states.Select(state => (state.IsInfected, state.IsTally)));
            Assert.Equal(
                model.Rates(),
                model.Values(states.Select(state => state.Rate)),
                (a, b) => System.Math.Abs(a - b) <= 1e-9 * (1 + System.Math.Abs(a)));
            AssertClose(
                model.Values(model.States.Select(s => s.NewInfections)),
                model.Values(states.Select(s => s.NewInfections)));
        }
    }

    [Fact]
    public void Indices_tables_and_schedules_come_back_from_SBML()
    {
        var model = WithTable(
            """
            index i = a, '75+'
            S[i] -> : β*series('t.csv', day, r)*S[i]*(mod(t, 7) < 5) + steps('t.csv', day, r)
            β = 2
            every 2*gap from 1: S[i] = S[i]/2
            when sum(S) < 1: β = 0
            gap = 3
            period gap
            origin 2021-07-01
            """,
            "day,r\n1,10\n3,20\n9,0");

        var back = Model.Parse(SbmlExport.Of(model));

        Assert.Equal("S_a S_75", back.StateNames());
        Assert.All([0, 2, 6, 8, 20], time => AssertClose(model.Rates(time), back.Rates(time)));
        Assert.Equal(
            model.Events.Select(change => (change.Time, change.Interval)),
            back.Events.Select(change => (change.Time, change.Interval)));
        Assert.Equal(
            (model.Period, model.Origin, "beta"), (back.Period, back.Origin, back.EventParameters.Single().Name));
    }

    [Fact]
    public void Damaged_files_are_read_or_refused_and_nothing_else()
    {
        var exported = SbmlExport.Of(
            Model.Parse("S -> I: b*S*I\nI -> : I\nevery 2: S = S(0)\nwhen I > 1: b = 0\nb = 1 in [0, 2]\nS(0) = b"));
        var read = 0;

        // Most damage to bytes only breaks the XML, so half of the cases drop an element or change a value instead.
        Gen.Select(Gen.Bool, Gen.Bool, Gen.Int).Check(400, damage =>
        {
            var random = new Random(damage.Item3);
            var text = damage.Item1 ? exported : Epidemic;
            var fault = Record.Exception(
                () => Model.Parse(damage.Item2 ? Mutations.Of(text, random) : Rearranged(text, random)));
            Assert.True(fault is null or InputException, fault?.ToString());
            read += fault is null ? 1 : 0;
        });

        Assert.InRange(read, 40, 360);
    }

    private static string Rearranged(string text, Random random)
    {
        var root = XElement.Parse(text);
        var attributes = root.Descendants().Attributes().Where(
            attribute => !attribute.IsNamespaceDeclaration).ToArray();
        random.GetItems(attributes, 1)[0].Value = random.GetItems(attributes, 1)[0].Value;
        random.GetItems(root.Descendants().ToArray(), random.Next(2)).ToList().ForEach(element => element.Remove());
        return root.ToString();
    }
}
