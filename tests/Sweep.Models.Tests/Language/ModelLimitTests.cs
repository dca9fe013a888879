using CsCheck;
using Sweep.Symbolic;

namespace Sweep.Models.Tests.Language;

public sealed class ModelLimitTests
{
    private const string EveryStatement = """
        index i, j = young, adult, '75+'
        index k, l = 1..12
        origin 2021-07-01
        period gap
          -> S[young]: mu*sum(N)
        S[i] -> E[1, i]: force[i]*S[i]*(1 + mod(t, 7) >= 5)
        E[k, i] -> E[k + 1, i]: if(k < 12, E[k, i], 0)
        E[12, i] → I[i]: E[12, i]
        I[i] -> : I[i]
        dC/dt = sum(k, i, w[k, 1]*E[k, i]) + floor(t)
        force[i] = sum(j, M[i, j]*I[j]/N[j])*(i >= adult)
        M[i, j] = [[1, 2, 3], [4, 5, 6], [7, 8, 9]] in [0, 9]
        M[i, i] = 2
        N[i] = [10, 20, 30]
        w[k, l] = k - l
        S[i](0) = N[i] - I[i](0)
        I['75+'](0) = 1
        every gap from 1: S[i] = S[i]/2, mu = 0
        when I[i] > 2: N[i] = 1
        at 3: C = 0
        mu = 0.1
        gap = 2
        """;

    [Fact]
    public void A_model_of_256_states_with_a_full_contact_matrix_is_within_the_limits()
    {
        var groups = Enumerable.Range(0, 64).ToList();
        var text = Lines(64, i => $"""
            S{i}' = -f{i}*S{i}
            E{i}' = f{i}*S{i} - E{i}
            I{i}' = E{i} - I{i}
            R{i}' = I{i}
            f{i} = {string.Join(" + ", groups.Select(j => $"c{i}_{j}*I{j}"))}
            {Lines(64, j => $"c{i}_{j} = 0.1")}
            """);

        var model = Model.Parse(text);

        Assert.Equal((256, 4096, 64), (model.States.Count, model.Parameters.Count, model.States.Count(s => s.IsTally)));
    }

    [Fact]
    public void Definitions_that_double_at_every_level_cost_only_their_number()
    {
        var model = Model.Parse("x' = a5000\na0 = x\n" + Lines(5000, i => $"a{5000 - i} = a{4999 - i}*a{4999 - i}"));

        Assert.Equal(5001, ExprGraph.InOrder([model.States[0].Rate]).Count);
    }

    [Theory]
    [InlineData("(")]
    [InlineData("-")]
    [InlineData("not ")]
    [InlineData("x^")]
    [InlineData("exp(")]
    [InlineData("exp(a=")]
    public void Endless_nesting_is_refused(string level) =>
        AssertRefused("x' = " + string.Concat(Enumerable.Repeat(level, 20_000)) + "x", "limit of 100 levels");

    [Fact]
    public void The_deepest_formula_allowed_is_read() =>
        Assert.Single(
            Model.Parse($"x' = {string.Concat(Enumerable.Repeat("1 + x*(", 100))}x{new string(')', 100)}").States);

    [Fact]
    public void What_is_past_a_limit_is_refused_by_name()
    {
        AssertRefused(Lines(4097, i => $"x{i}' = 0"), "4,097 states, more than the limit of 4,096");
        AssertRefused("x' = 0\n" + Lines(20_001, i => $"p{i}=1"), "limit of 20,000");
        AssertRefused(
            "index i = 1..1001\nx[i]' = x[i]" + string.Concat(Enumerable.Repeat("+t", 1000)), "1,000,000 operations");
        AssertRefused("x' = " + new string('a', 101), "limit of 100 characters");
        AssertRefused(new string(' ', (2 << 20) + 1), "limit of 2 MB");
        AssertRefused("# nothing", "no equations");
    }

    [Theory]
    [InlineData("index i, j = 1..65\nS[i, j]' = 0", "4,226 states or more, more than the limit of 4,096")]
    [InlineData("index i, j = 1..1049\nC[i, j] = 1", "limit of 1,100,000 table entries")]
    [InlineData("index i, j = 1..800\nC[i, j] = 1\nD[i, j] = 1", "limit of 1,100,000 table entries")]
    [InlineData("index i, j, k = 1..99999\nf[i, j, k] = x", "limit of 1,100,000 table entries")]
    [InlineData("index i, j, k = 1..99999\nf = sum(i, j, k, x)", "limit of 16,000,000 symbols")]
    [InlineData("index i = 1..100001", "limit of 100,000 labels")]
    [InlineData("index i = 1..1\nf[i, i, i, i, i, i, i, i, i] = 1", "limit of 8 subscripts")]
    [InlineData("index i, j = 1..400\nS[i] -> S[j]: 1\nS[1] -> S[2]: 2", "limit of 100,000 flows")]
    [InlineData("index i = 1..20001\np[i] = 0\nat 1: p[i] = 1", "limit of 20,000 assignments")]
    public void Indices_cannot_multiply_past_a_limit(string lines, string reason) =>
        AssertRefused("x' = 0\n" + lines, reason);

    [Fact]
    public void A_million_contacts_take_only_a_few_operations_for_each_state()
    {
        var model = Model.Parse("""
            index i, j = 1..1024
            S[i] -> E[i]: beta*S[i]*sum(j, contacts[i, j]*I[j]/N[j])
            E[i] -> I[i]: E[i]
            I[i] -> R[i]: I[i]
            S[i] -> S[j]: travel*C[i, j]*S[i]
            contacts[i, j] = (1 - closure)*C[j, i]
            N[i] = S[i] + E[i] + I[i] + R[i]
            C[i, j] = 0.001
            beta = 2
            closure = 0
            travel = 0.1
            """);

        Assert.Equal((4096, 2048), (model.States.Count, model.States.Count(state => state.IsInfected)));
        Assert.InRange(ExprGraph.InOrder(model.States.Select(state => state.Rate)).Count, 4096, 10 * 4096);
    }

    [Fact]
    public void Damaged_models_are_read_or_refused_and_nothing_else()
    {
        Assert.Empty(Model.Parse(EveryStatement).Warnings);
        var refused = 0;
        var texts = Model.BuiltInNames.Select(name => Model.Load(name).Text).ToList();
        texts.AddRange(Enumerable.Repeat(EveryStatement, texts.Count));
        var damaged = Gen.Select(
            Gen.Int[0, texts.Count - 1], Gen.Int, (model, seed) => Mutations.Of(texts[model], new Random(seed)));

        damaged.Check(1000, text =>
        {
            var fault = Record.Exception(() => Examine(Model.Parse(text)));
            Assert.True(fault is null or InputException, $"{fault}\n{text}");
            refused += fault is null ? 0 : 1;
        });

        Assert.InRange(refused, 300, 950);
    }

    /// <summary>Asks for all that a model works out only on demand.</summary>
    private static object Examine(Model model) => (model.Flows, model.Warnings, model.Inference, model.DependsOnTime);

    private static string Lines(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static void AssertRefused(string text, string reason)
    {
        var message = Assert.Throws<InputException>(() => Model.Parse(text)).Message;

        Assert.Contains(reason, message, StringComparison.Ordinal);
        Assert.InRange(message.Length, 1, 500);
    }
}
