using CsCheck;
using Sweep.Symbolic;

namespace Sweep.Models.Tests.Language;

public sealed class FormulaTests
{
    [Theory]
    [InlineData("a + b*x", 17)]
    [InlineData("a - b - x", -6)]
    [InlineData("a/b/x", 2.0 / 15)]
    [InlineData("-b^2", -9)]
    [InlineData("a^b^a", 512)]
    [InlineData("a**-a*x", 1.25)]
    [InlineData("a*-b", -6)]
    [InlineData("[a + b]*{x - 1}", 20)]
    [InlineData(".5*a + 5. + 1E+1 + 2e-1", 16.2)]
    [InlineData("(a < b) + (a >= b) + (a != b) + (a == 2)", 3)]
    [InlineData("a < x < b", 0)]
    [InlineData("a <= b < x", 1)]
    [InlineData("not a > b and x", 1)]
    [InlineData("a > b and x > b or x == 5", 1)]
    [InlineData("if(t < 10, a, b)", 2)]
    [InlineData("min(x, b, 4) + max(a, b)", 6)]
    [InlineData("log(exp(a)) + sqrt(abs(-b*b)) + cos(pi()) + sin(0) + tanh(0)", 4)]
    [InlineData("x(t)*a", 10)]
    [InlineData("a × b − x·a ÷ 4", 3.5)]
    [InlineData("𝑎\u00A0∗\u200B 𝑥² – 10⁻¹", 49.9)]
    [InlineData("(a ≤ b) + (a ≠ b) + 1e−1", 2.1)]
    [InlineData("a + # first\n\n  b", 5)]
    [InlineData("a\n  # then\n  - b\n  * x", -13)]
    [InlineData("min(\n a,\n b\n)", 2)]
    [InlineData("a*x,", 10)]
    public void A_formula_means_what_it_does_on_paper(string formula, double expected)
    {
        var model = Model.Parse($"dx/dt = {formula}\na = 2\nb = 3");

        Near.Relative(expected, RateOf(model), 1e-14);
    }

    [Fact]
    public void The_users_names_win_over_ours()
    {
        var model = Model.Parse(
            "x' = pi*pi() + exp*exp(0) + new + infected + dfe + R0 + d + E\npi = 2\nexp = 1\nnew = 1\ninfected = "
                + "1\ndfe = 1\nR0 = 1\nd = 1\nE = 1");

        Near.Relative((2 * Math.PI) + 7, RateOf(model), 1e-15);
    }

    [Fact]
    public void Random_formulas_agree_with_plain_arithmetic() => Sum(depth: 3).Check(
        300,
        formula => Near.Relative(formula.Value, RateOf(Model.Parse($"x' = {formula.Text}")), 1e-12, 1e-12));

    private static Gen<(string Text, double Value)> Sum(int depth) =>
        Gen.Select(Product(depth), Gen.Select(Gen.Bool, Product(depth)).Array[0, 2], (first, rest) => rest.Aggregate(
            first,
            (sum, term) => term.Item1
                ? ($"{sum.Text} + {term.Item2.Text}", sum.Value + term.Item2.Value)
                : ($"{sum.Text} - {term.Item2.Text}", sum.Value - term.Item2.Value)));

    private static Gen<(string Text, double Value)> Product(int depth) =>
        Gen.Select(
            Gen.Int[0, 4], depth > 0 ? Sum(depth - 1) : Gen.Const((Text: "x", Value: 5.0)), (form, inner) => form switch
        {
            0 => ($"-({inner.Text})^2", -(inner.Value * inner.Value)),
            1 => ($"3/x*({inner.Text})", 3.0 / 5 * inner.Value),
            2 => ($"({inner.Text})/2/-x", inner.Value / 2 / -5),
            3 => ("t", 7),
            _ => ("1.5", 1.5),
        });

    /// <summary>The first equation at x = 5 and t = 7.</summary>
    private static double RateOf(Model model) => ExprGraph.Evaluate(
        [model.States[0].Rate], variable => variable.Name switch
        {
            "x" => 5,
            "t" => 7,
            var name => model.Parameters.Single(p => p.Name == name).Value
        })[0];
}
