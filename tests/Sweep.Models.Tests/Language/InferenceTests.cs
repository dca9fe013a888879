using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using static Sweep.Models.Tests.Language.Examined;

namespace Sweep.Models.Tests.Language;

public sealed partial class InferenceTests
{
    /// <summary>Equations, their infected states, and their new infections, with semicolons for line breaks.</summary>
    public static TheoryData<string, string, string> Textbook { get; } = new()
    {
        { "S' = -b*S*I; I' = b*S*I - g*I; R' = g*I", "I", "I = b*S*I" },
        { "S' = -S*(b*I + m) + m*N; I' = I*(b*S - g - m); R' = g*I - m*R; N = S + I + R", "I", "I = b*S*I" },
        { "S -> E: b*S*I; E -> I: s*E; I -> R: g*I; R -> S: w*R; R -> E: c*R*I", "E I", "E = b*S*I + c*R*I" },
        { "S' = -f*S; E' = p*f*S - s*E; I' = (1 - p)*f*S + s*E - g*I; f = b*I/(1 + a*I)", "E I",
            "E = p*f*S; I = (1 - p)*f*S" },
        { "S' = -f*S - v*S; V' = v*S - e*f*V; I' = f*(S + e*V) - g*I; f = b*I", "I", "I = f*(S + e*V)" },
        { "S' = -b*S*I + u*b*S*I; E' = b*S*I - u*b*S*I - s*E; I' = s*E - g*I", "E I", "E = (1 - u)*b*S*I" },
        { "S' = -b*(1 - e*M)*S*I; I' = b*(1 - e*M)*S*I - g*I; M' = k*I + a - d*M", "I", "I = b*(1 - e*M)*S*I" },
        { "S' = -S*(1 - exp(-b*I)); I' = S*(1 - exp(-b*I)) - g*I", "I", "I = S*(1 - exp(-b*I))" },
        { "S' = -b*S*B/(k + B); I' = b*S*B/(k + B) - g*I; B' = x*I + r*B*(1 - B/q) - d*B", "I B", "I = b*S*B/(k + B)" },
        { "V' = p*I - c*V - k*T*V; T' = l - d*T - k*T*V; I' = k*T*V - a*I", "V I", "I = k*T*V" },
        { "T' = l - d*T; I' = k*T*V - a*I - n*I*Z; V' = p*I - c*V; Z' = q*I*Z - h*Z", "I V", "I = k*T*V" },
        { "H' = -a*H*Y; I' = a*H*Y - g*I; X' = l - c*X*I - m*X; Y' = c*X*I - m*Y", "I Y", "I = a*H*Y; Y = c*X*I" },
        { "X' = a*Y*(1 - X) - r*X; Y' = c*X*(1 - Y) - m*Y", "X Y", "X = a*Y*(1 - X); Y = c*X*(1 - Y)" },
        { "E' = b*I*(n - E - I - R)/n - s*E; I' = s*E - g*I; R' = g*I", "E I", "E = b*I*(n - E - I - R)/n" },
        { "S' = r*S*(1 - (S + I)/k) - b*S*I; I' = b*S*I - a*I*P - g*I; P' = e*a*I*P - m*P", "I", "I = b*S*I" },
        { "S -> A: a*S*A; S -> B: b*S*B; A -> B: c*A*B; A -> S: g*A; B -> S: h*B", "A B", "A = a*S*A; B = b*S*B" },
        { "S -> L: b*S*I; L -> I: c*L*I + k*L; I -> R: g*I; R -> I: w*R", "L I R", "L = b*S*I" },
        { "S -> I: b*S*I; S -> W: k*S*I; W -> S: w*W; W -> I: c*W*I; I -> : g*I", "I", "I = b*S*I + c*W*I" },
        { "S -> I: b*S*I; I -> : g*I; H -> J: c*H*I; J -> : d*J", "I J", "I = b*S*I; J = c*H*I" },
        { " -> S: l; S -> : b*S*I; -> I: b*S*I; I -> : g*I", "I", "I = b*S*I" },
    };

    [Theory]
    [MemberData(nameof(Textbook))]
    public void Infection_is_inferred_as_a_modeller_would_state_it_in_any_order_of_lines(
        string equations, string infected, string news)
    {
        var expected = Complete(
            $"{equations}; infected {infected.Replace(' ', ',')}; new "
                + $"{news.Replace(";", "; new", StringComparison.Ordinal)}");

        AssertSameInfection(expected, Complete(equations));
        AssertSameInfection(expected, Complete($"{equations}; infected {infected.Replace(' ', ',')}"));
        Gen.Shuffle(equations.Split(';')).Check(
            5, lines => AssertSameInfection(expected, Complete(string.Join(';', lines))));
    }

    [Theory]
    [MemberData(nameof(Textbook))]
    public void The_printed_lines_state_what_was_inferred(string equations, string infected, string news)
    {
        var inferred = Complete(equations);

        var stated = Model.Parse(inferred.Text + "\n" + string.Join('\n', inferred.Inference.Lines));

        Assert.Null(stated.Inference);
        Assert.Equal("infected " + infected.Replace(" ", ", ", StringComparison.Ordinal), inferred.Inference.Lines[0]);
        Assert.Equal(news.Split(';').Length, inferred.Inference.Lines.Count - 1);
        AssertSameInfection(inferred, stated);
        Assert.Empty(inferred.Warnings);
    }

    [Fact]
    public void The_built_in_models_would_get_their_own_new_infections_and_no_warnings()
    {
        foreach (var model in Model.BuiltInNames.Select(Model.Load))
        {
            var without = Model.Parse(Regex.Replace(model.Text, "(?m)^new .*$", ""));

            AssertSameInfection(model, without);
            Assert.Empty(model.Warnings);
            Assert.True(Model.Parse(Regex.Replace(model.Text, "(?m)^(new|infected) .*$", "")).HasInfection);
        }
    }

    [Fact]
    public void Flows_add_up_to_the_equations_that_they_were_found_in()
    {
        foreach (var model in Textbook.Select(row => Complete((string)row[0]))
            .Concat(Model.BuiltInNames.Select(Model.Load)))
        {
            var rates = model.Flows.Zip(model.Values(model.Flows.Select(flow => flow.Rate))).ToList();
            var net = model.States.Select(
                state => rates.Sum(
                    flow => flow.Second * ((flow.First.To == state ? 1 : 0) - (flow.First.From == state ? 1 : 0))));

            Assert.Equal(model.Rates(), net, (a, b) => Math.Abs(a - b) <= 1e-9 * (1 + Math.Abs(a)));
        }
    }

    [Fact]
    public void Matching_terms_are_transfers_and_births_and_shedding_are_not()
    {
        var model = Complete(
            "S' = m*N - f*S - m*S; I' = f*S - (g + m)*I; R' = g*I - m*R; B' = x*I - d*B; N = S + I + R; f = b*B");

        Assert.Equal(
            ["->B x*I", "->S m*N", "B-> d*B", "I-> m*I", "I->R g*I", "R-> m*R", "S-> m*S", "S->I f*S!"],
            model.Flows.Select(
                flow => $"{flow.From?.Name}->{flow.To?.Name} "
                    + $"{model.Names.TextOf(flow.Rate)}{(flow.IsInfection ? "!" : "")}")
                .Order(StringComparer.Ordinal));
    }

    [Fact]
    public void The_lines_of_an_indexed_model_keep_its_indices()
    {
        var model = Model.Parse("""
            index i, j = 1..12
            S[i] -> E[i]: force[i]*S[i]
            V[j] -> E[i]: force[i]*V[j]/12
            E[i] -> I[i]: E[i]
            I[i] -> : I[i]
            force[i] = sum(j, C[i, j]*I[j])
            C[i, j] = 1
            """);

        Assert.Equal(["infected E, I", "new E[i] = force[i]*S[i] + sum(j, force[i]*V[j]/12)"], model.Inference.Lines);
        AssertSameInfection(model, Model.Parse(model.Text + "\n" + string.Join('\n', model.Inference.Lines)));
    }

    [Fact]
    public void A_term_that_takes_from_several_states_is_printed_as_it_was_written() => Assert.Equal(
        "new I = b*(S + e*V)*I", Complete("S' = -b*S*I; V' = -e*b*V*I; I' = b*(S + e*V)*I - g*I").Inference.Lines[1]);

    [Theory]
    [InlineData("S' = r*S - b*S*I - a*S*P; I' = b*S*I - g*I; P' = c*S*P - m*P", "'infected I' or 'infected I, P'")]
    [InlineData("X' = r*X - a*X*P; P' = e*a*X*P - m*P", "'infected P'")]
    [InlineData("X' = r*X*(1 - X/k)", "such as 'infected I'")]
    [InlineData("S' = -b*S*I; I' = b*S*I + c - g*I", "'infected I'")]
    public void Where_infection_is_in_doubt_there_is_no_R0_and_the_candidates_are_offered(
        string equations, string advice)
    {
        var model = Complete(equations);

        Assert.DoesNotContain(model.States, state => state.IsInfected);
        Assert.Contains(
            advice, Assert.Throws<InputException>(() => model.RequireInfection()).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Infected_states_from_outside_replace_those_of_the_model()
    {
        var file = new ModelFile("m.model", Encoding.UTF8.GetBytes("S -> I: S*I\nI -> Q: I\nQ -> : Q\ninfected I"));

        var model = (file with { Infected = ["I", "Q"] }).Parse();

        Assert.Equal("I Q", model.StateNames(state => state.IsInfected));
        Assert.Equal(
            "I Q", Model.Parse(model.TextWith(new Dictionary<string, double>())).StateNames(state => state.IsInfected));
        AssertRefused((file with { Infected = ["i"] }).Parse, 0, "did you mean 'I'?");
    }

    [Theory]
    [InlineData("S' = -b*S*I/n; I' = b*S*I - g*I; R' = g*I", "I gains b*S*I, but S loses b*S*I/n on line 1")]
    [InlineData("S' = -b*S*I/N; I' = b*S*I - g*I; R' = g*I; N = S + I + R", "I gains b*S*I, but S loses b*S*I/N")]
    [InlineData("S' = -b*S*I; E' = b*S*E - s*E; I' = s*E - g*I", "E gains b*S*E, but S loses b*S*I")]
    [InlineData("S' = -(1 - u)*b*S*I; I' = b*S*I - g*I", "I gains b*S*I, but S loses")]
    [InlineData("S' = -b*S*I - m*S; I' = b*S*I - (g + m)*I; R' = h*I - m*R", "R gains h*I, but I loses g*I on line 2")]
    [InlineData("S' = -b*S*I; I' = b*S*I - g*I; R' = g*R", "R gains g*R, but I loses g*I")]
    [InlineData("S' = -b*S*I; E' = b*S*I - s*E; I' = k*E - g*I; R' = g*I", "I gains k*E, but E loses s*E")]
    [InlineData("S' = -b*S*I; E' = b*S*I - s*E; I' = p*s*E - g*I; A' = (1 - q)*s*E - g*A", "but E loses s*E")]
    public void A_term_that_nearly_enters_another_state_is_warned_of(string equations, string warning) =>
        Assert.Contains(warning, Complete(equations).Warnings[0].Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("S' = -b*S*I; I' = b*S*I - g*I; D' = f*g*I; C' = r*b*S*I")]
    [InlineData("E' = f*A - (s + a)*E; L' = s*E - (k + b)*L; A' = k*L - c*A")]
    [InlineData("U' = b*U + (1 - f)*b*W - d*U; W' = f*b*W - c*W")]
    [InlineData("A' = m*(B - A); B' = m*(A - B)/n + q*(A - B)^3/n")]
    public void Counts_births_and_rescaled_travel_are_no_near_misses(string equations) =>
        Assert.Empty(Complete(equations).Warnings);

    /// <summary>Gives a value to each small letter that the lines leave undefined.</summary>
    private static Model Complete(string lines)
    {
        var letters = SmallLetter().Matches(lines).Select(match => match.Value[0]).Distinct()
            .Where(letter => !lines.Contains($"{letter} =", StringComparison.Ordinal));
        return Model.Parse(
            lines.Replace(';', '\n') + string.Concat(letters.Select(letter => $"\n{letter} = 0.{letter - 'a' + 11}")));
    }

    /// <summary>Compares state by state, by name.</summary>
    private static void AssertSameInfection(Model expected, Model actual)
    {
        var states = expected.States.Select(state => actual.States.Single(other => other.Name == state.Name)).ToList();

        Assert.Equal(expected.States.Select(state => state.IsInfected), states.Select(state => state.IsInfected));
        AssertClose(
            expected.Values(expected.States.Select(s => s.NewInfections)),
            expected.Values(states.Select(s => s.NewInfections)));
    }

    [GeneratedRegex(@"\b[a-su-z]\b")]
    private static partial Regex SmallLetter();
}
