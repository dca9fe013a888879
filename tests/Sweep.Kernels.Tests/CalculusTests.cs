using Sweep.Symbolic;

namespace Sweep.Kernels.Tests;

public class CalculusTests
{
    private static readonly Expr X = Expr.Variable("x");
    private static readonly Expr Y = Expr.Variable("y");

    [Theory]
    [InlineData("Tan")]
    [InlineData("Asin")]
    [InlineData("Acos")]
    [InlineData("Atan")]
    [InlineData("Floor")]
    [InlineData("Ceil")]
    [InlineData("Mod")]
    public void A_function_has_the_slope_and_stays_within_the_bounds_of_its_values(string function)
    {
        const double Step = 1e-6;
        var op = Enum.Parse<Op>(function);
        var formula = op == Op.Mod ? Expr.Mod(5 * X, X * X) : Expr.Apply(op, 2 * X);
        double At(Expr what, double x) => ExprGraph.Evaluate([what], _ => x)[0];
        var bounds = Interval.Of([formula], _ => new Interval(0.1, 0.45))[formula];

        Assert.All(new[] { 0.11, 0.3, 0.44 }, x =>
        {
            var difference = (At(formula, x + Step) - At(formula, x - Step)) / (2 * Step);
            Near.Relative(difference, At(formula.Derivative(X), x), 1e-7, 1e-9);
            Assert.InRange(At(formula, x), bounds.Low, bounds.High);
        });
    }

    [Fact]
    public void A_sparse_Jacobian_has_only_the_entries_that_are_not_zero()
    {
        var rows = Calculus.SparseJacobian([X * Y, 3 * Y, X, Expr.Floor(X), X * Y], [X, Y]);

        Assert.Equal(
            ["0:y 1:x", "1:3", "0:1", "", "0:y 1:x"],
            rows.Select(row => string.Join(' ', row.Select(entry => $"{entry.Key}:{entry.Value}"))));
    }

    [Fact]
    public void Text_has_the_brackets_that_its_meaning_needs()
    {
        Expr[] formulas =
        [
            X - (Y - 1e-5), X / (Y * 2), Expr.Pow(-X, Y + 1), -Expr.Pow(X, 2), -(X + Y), X * -2, X + -2,
            Expr.If((X > 1) & !((Y <= X) | (Y < 0)), Expr.Mod(X, 7), 0),
        ];

        Assert.Equal(
            [
                "x - (y - 1e-5)", "x/(y*2)", "(-x)^(y + 1)", "-x^2", "-(x + y)", "x*(-2)", "x - 2",
                "if(x > 1 and not (y <= x or y < 0), mod(x, 7), 0)",
            ],
            formulas.Select(formula => ExprText.Of(formula)));
    }
}
