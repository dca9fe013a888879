using CsCheck;
using Sweep.Symbolic;
using static Sweep.Models.Tests.Language.Examined;

namespace Sweep.Models.Tests.Language;

public sealed class IndexTests
{
    private const string Sets = "index i, j = young, adult, '75+'\nindex k = 1..3\nS[i]' = -S[i]\nE[k]' = 0\n";

    [Theory]
    [InlineData("sum(k, k^2)", 14)]
    [InlineData("sum(N)", 60)]
    [InlineData("sum(i, j, C[i, j]*(i < j))", 11)]
    [InlineData("sum(i, N[i]*(i >= adult))", 50)]
    [InlineData("sum(i, N[i]*(young < i <= '75+'))", 50)]
    [InlineData("sum(i, j, C[i, j]*(j == i - 1))", 12)]
    [InlineData("sum(i, if(i > young, N[i - 1], 0))", 30)]
    [InlineData("sum(k, (k > 1)*w[k - 1]) + w[2*2 - 1]", 7)]
    [InlineData("C[young, '75+'] + C[\"75+\", young]", 10)]
    [InlineData("sum(a, N[a])", 50)]
    [InlineData("sum(i, N[i]/sum(i, N[i]))", 1)]
    public void Sums_and_subscripts_mean_what_they_do_on_paper(string formula, double expected)
    {
        var model = Model.Parse($"""
            x' = {formula}
            {Sets}
            index a = adult, '75+'
            N[i] = [10, 20, 30]
            C[i, j] = [[1, 2, 3],
                       [4, 5, 6],
                       [7, 8, 9]]
            w[k] = 2*w[k - 1]
            w[1] = 1
            """);

        AssertClose([expected], model.Rates()[..1]);
    }

    [Fact]
    public void The_narrowest_line_wins_in_any_order()
    {
        string[] lines = ["C[i, j] = 1 in [0, 9] # contacts", "C[i, i] = 2", "C[young, j] = 3", "C[young, young] = 4"];
        foreach (var text in new[] { lines, [.. lines.Reverse()] }.Select(order => Sets + string.Join('\n', order)))
        {
            var parameters = Model.Parse(text).Parameters;

            Assert.Equal([4, 3, 3, 1, 2, 1, 1, 1, 2], parameters.Select(parameter => parameter.Value));
            Assert.Equal(
                ("C[young,75+]", 9, "contacts"),
                (parameters[2].Name, parameters[2].Maximum, parameters[2].Description));
        }
    }

    [Theory]
    [InlineData("S -> E[1]: S\nE[k] -> E[k + 1]: 2*E[k]\nE[3] -> I: 3*E[3]")]
    [InlineData("S -> E[1]: S\nE[k - 1] -> E[k]: 2*E[k - 1]\nE[3] -> I: 3*E[3]")]
    [InlineData("index m = 2..3\nS -> E[1]: S\nE[m - 1] -> E[m]: 2*E[m - 1]\nE[3] -> I: 3*E[3]")]
    [InlineData("S' = -S\ndE[k]/dt = 2*E[k - 1] - r[k]*E[k]\ndE[1]/dt = S - 2*E[1]\nI' = 3*E[3]\nr[k] = [2, 2, 3]")]
    public void A_chain_of_stages_can_be_written_in_several_ways(string lines)
    {
        var model = Model.Parse("index k = 1..3\n" + lines);

        Assert.Equal("S E[1] E[2] E[3] I", model.StateNames());
        AssertClose(
            Model.Parse("S' = -S\nA' = S - 2*A\nB' = 2*A - 2*B\nC' = 2*B - 3*C\nI' = 3*C").Rates(), model.Rates());
    }

    [Fact]
    public void A_flow_that_names_an_element_replaces_the_general_one() =>
        AssertClose([-1, -5 * (8 / 7.0)], Model.Parse("index i = a, b\nS[b] -> : 5*S[b]\nS[i] -> : S[i]").Rates());

    [Fact]
    public void A_sum_over_a_table_agrees_with_its_terms_written_out()
    {
        string[] factors =
        [
            "C[i, j]", "C[j, i]", "M[i, j]", "x[j]", "x[i]", "(x[j] - p*C[i, j])", "1/(1 + x[j])", "p", "(i != j)",
            "exp(-abs(i - j))",
            "(-D[j, i])", "sqrt(C[i, j])", "j", "sum(l, C[j, l]*x[l])", "1/C[i, j]", "(p + x[i])^2",
            "if(j > 1, x[j - 1], 0)",
        ];
        var labels = Enumerable.Range(1, 13).ToList();
        string List(Func<int, object> item) => $"[{string.Join(", ", labels.Select(item))}]";
        string Matrix(int seed) => List(i => List(j => 1 + (((i * seed) + (j * j)) % 7)));
        var common = $"index i, j, l = 1..13\nC[i, j] = {Matrix(2)}\nD[i, j] = {Matrix(3)}\nM[i, j] = C[i, j] + (1 - "
            + "p)*D[j, i]*x[i]\np = 0.3\n";
        var product = Gen.Int[0, factors.Length - 1].Array[1, 4].Select(
            chosen => string.Join('*', chosen.Select(at => factors[at])));

        product.Array[1, 2].Select(terms => string.Join(" - ", terms)).Check(30, summand =>
        {
            var compact = Model.Parse(common + $"x[i]' = sum(j, {summand})\ninfected x\nnew x[i] = 0");
            var terms = string.Join(" + ", labels.Select(j => $"term[i, {j}]"));
            var written = Model.Parse(common + $"x[i]' = {terms}\nterm[i, j] = {summand}\ninfected x\nnew x[i] = 0");

            AssertClose(written.Rates(), compact.Rates());
        });
    }

    [Fact]
    public void A_guard_keeps_a_long_sum_within_its_set()
    {
        var model = Model.Parse("index i, j = 1..20\nx[i]' = sum(j, (j > i)*w[j - 1]*w[i + 1])\nw[i] = 1");

        AssertClose(Enumerable.Range(0, 20).Select(i => 19.0 - i), model.Rates());
    }

    [Fact]
    public void Travel_between_many_places_is_pooled_without_changing_the_rates()
    {
        const string Places = "index i, j = 1..70\nm[i, j] = i/(i + 2*j)\n";

        var flows = Model.Parse(Places + "S[i] -> S[j]: m[i, j]*S[i]");

        Assert.Equal(140, flows.Flows.Count);
        AssertClose(Model.Parse(Places + "S[i]' = sum(j, m[j, i]*S[j] - m[i, j]*S[i])").Rates(), flows.Rates());
    }

    [Theory]
    [InlineData("N[75+]", "N[75+]")]
    [InlineData("N['75+']", "N[75+]")]
    [InlineData("\"C[young, 75+]\"", "C[young,75+]")]
    [InlineData("S[75+](0)", "S[75+](0)")]
    [InlineData("E[2.0](0)", "E[2](0)")]
    [InlineData("Q[[0,5),>=5]", "Q[[0,5),>=5]")]
    [InlineData("N", "N")]
    [InlineData("S(0)", "S(0)")]
    public void Elements_and_bare_names_are_inputs(string typed, string name)
    {
        var inputs = Model.Parse(Sets + "index a, b = '[0,5)', '>=5'\nN[i] = 1\nC[i, j] = 1\nQ[a, b] = 1").Inputs;

        Assert.Equal(name, inputs.Parse([typed + "=2"]).Keys.Single());
    }

    [Fact]
    public void A_bare_name_keeps_within_the_range_of_every_element()
    {
        var inputs = Model.Parse(
            Sets + "p[i] = 0.5 in [0, 2]\np[adult] = 0.5 in [0, 1]\nf[i] = p[i]\nf[young] = 3").Inputs;

        Assert.Equal(
            (new ModelInput("p", 0, 1), 0.5, "p"), (inputs.Find("p"), inputs.ValueOf("p"), inputs.GroupOf("p[young]")));
        Assert.Equal((3, null, null), (inputs.ValueOf("f[young]"), inputs.Find("f[adult]"), inputs.Find("f")));
        Assert.Contains("p[young], p[adult]", inputs.Refusal("p[old]").Suggestion, StringComparison.Ordinal);
    }

    [Fact]
    public void An_initial_value_may_use_another_element_of_its_own_state()
    {
        var model = Model.Parse(Sets + "E[k](0) = 2*E[k + 1](0)\nE[3](0) = sum(S(0))");

        Assert.Equal(["E[3]", "E[2]", "E[1]"], model.InitialOrder.TakeLast(3).Select(state => state.Name));
        Assert.Equal(2 * Expr.Variable("E[2](0)"), model.States[3].Initial);
    }

    [Theory]
    [InlineData("x[k] = E[k - 1]", "E[k - 1] is outside its set where k = 1")]
    [InlineData("A[k] -> A[k + 1]: A[k]", "A[k + 1] is outside its set where k = 3")]
    [InlineData("x[k] = S[k]", "outside its set")]
    [InlineData("x = E[4]", "its labels are 1, 2, 3")]
    [InlineData("x = S[adlut]", "did you mean 'adult'?")]
    [InlineData("x = S[75+]", "write '75+'")]
    [InlineData("x = S[20-24]", "in quotes")]
    [InlineData("x = 2*S", "sum(S) for the total")]
    [InlineData("x[i] = S[i, i]", "takes 1 subscript")]
    [InlineData("x[i] = S[j]", "sum(j, …)")]
    [InlineData("x[i] = 2*i", "not numbers")]
    [InlineData("x = sum(S[i])", "what it adds over")]
    [InlineData("x = sum(q, 1)", "expected an index")]
    [InlineData("x[i] = [1, 2]", "2 values, and the index i has 3 labels")]
    [InlineData("x[i, j] = [1, 2, 3]", "row by row")]
    [InlineData("x[k] = [[1, 2], [3, 4], [5, 6]]", "more levels")]
    [InlineData("x = [1, 2]", "needs an index")]
    [InlineData("x[i] = [1, 2, 3] in [0, 2]", "x[75+] = 3 is outside its range")]
    [InlineData("x[young] = 1", "x[adult] has no value")]
    [InlineData("x[q] = 1", "neither an index nor a label")]
    [InlineData("x[k + 1] = 1", "an index or a label")]
    [InlineData("x[k] = x[4 - k]", "defined by itself")]
    [InlineData("S[j]' = 0", "already has an equation, on line 3")]
    [InlineData("S(0) = 1", "write S[i]")]
    [InlineData("S[old](0) = 1", "not a label")]
    [InlineData("k = 1", "already an index")]
    [InlineData("index k = a, b", "already an index")]
    [InlineData("index m = a, b, a", "listed twice")]
    [InlineData("index m = 0-4, 5-9", "write '0-4'")]
    [InlineData("index m = 3..1", "empty")]
    [InlineData("index m = 1..2.5", "whole number")]
    public void A_slip_with_an_index_is_refused_with_its_remedy(string line, string advice) =>
        AssertRefused(() => Model.Parse(Sets + line), 5, advice);

    [Fact]
    public void Lines_that_cross_need_a_line_for_the_element_that_they_share() =>
        AssertRefused(
            () => Model.Parse(Sets + "x[i, j] = 0\nx[young, j] = 1\nx[i, adult] = 2"),
            7,
            "x[young, adult] is given both here and on line 6");
}
