using CsCheck;
using Sweep.Symbolic;

namespace Sweep.Models.Tests.Language;

public sealed class ModelLimitTests
{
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
        AssertRefused(Lines(513, i => $"x{i}' = 0"), "513 states, more than the limit of 512");
        AssertRefused("x' = 0\n" + Lines(20_001, i => $"p{i}=1"), "limit of 20,000");
        AssertRefused("x' = x" + string.Concat(Enumerable.Repeat("+x", 100_001)), "limit of 100,000 operations");
        AssertRefused("x' = " + new string('a', 101), "limit of 100 characters");
        AssertRefused(new string(' ', (2 << 20) + 1), "limit of 2 MB");
        AssertRefused("# nothing", "no equations");
    }

    [Fact]
    public void Damaged_models_are_read_or_refused_and_nothing_else()
    {
        var refused = 0;
        var texts = Model.BuiltInNames.Select(name => Model.Load(name).Text).ToList();
        var damaged = Gen.Select(
            Gen.Int[0, texts.Count - 1], Gen.Int, (model, seed) => Mutations.Of(texts[model], new Random(seed)));

        damaged.Check(1500, text =>
        {
            var fault = Record.Exception(() => Model.Parse(text));
            Assert.True(fault is null or InputException, $"{fault}\n{text}");
            refused += fault is null ? 0 : 1;
        });

        Assert.InRange(refused, 500, 1450);
    }

    private static string Lines(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static void AssertRefused(string text, string reason)
    {
        var message = Assert.Throws<InputException>(() => Model.Parse(text)).Message;

        Assert.Contains(reason, message, StringComparison.Ordinal);
        Assert.InRange(message.Length, 1, 500);
    }
}
