using CsCheck;
using Sweep.Symbolic;

namespace Sweep.Kernels.Tests;

public class KernelTests
{
    private static readonly Expr X = Expr.Variable("x");
    private static readonly Expr Y = Expr.Variable("y");

    private static readonly double[] Special =
    [
        0, 1, -1, 2, -3, 0.5, 5e-324, 1e-310, 709.7, 711, -744, -800,
        double.PositiveInfinity, double.NegativeInfinity, double.NaN,
    ];

    public static TheoryData<int> Widths => [.. Lanes.Widths];

    [Theory]
    [InlineData("Exp", 1e-3, 700, 4e-16)]
    [InlineData("Log", 1e-300, 1e300, 7e-16)]
    [InlineData("Log", 0.5, 2, 7e-16)]
    [InlineData("Sin", 1e-9, 1e9, 5e-16)]
    [InlineData("Cos", 1e-9, 1e9, 5e-16)]
    [InlineData("Tanh", 1e-12, 50, 8e-16)]
    [InlineData("Tan", 1e-9, 1e9, 8e-16)]
    [InlineData("Atan", 1e-9, 1e9, 6e-16)]
    [InlineData("Asin", 1e-3, 1, 8e-16)]
    [InlineData("Acos", 1e-3, 1, 8e-16)]
    public void Elementary_functions_are_right_to_rounding(string function, double low, double high, double tolerance)
    {
        var op = Enum.Parse<Op>(function);
        var size = Gen.Double[Math.Log(low), Math.Log(high)].Select(Math.Exp);
        Gen.Select(size, Gen.Bool, (x, isNegative) => isNegative ? -x : x).Array[5000].Check(1, drawn =>
        {
            double[] points = [.. drawn, .. Special];

            var actual = Evaluate([Expr.Apply(op, X)], [.. points.Select(x => (x, 0.0))], Lanes.Default);

            Assert.All(points, (x, i) => AssertClose(Arithmetic.Compute(op, x, 0, 0), actual[i], tolerance));
        });
    }

    [Fact]
    public void Powers_agree_with_the_system_library()
    {
        double[] exponents = [0, 2, 3, -1, -2, 0.5, 1.5, -0.5, 0.3, 7, 65];
        var points = (from x in new[] { 0, 1, -1, -2.5, 1e-3, 0.7, 12 } from y in exponents select (x, y)).ToArray();

        var varying = Evaluate([Expr.Pow(X, Y)], points, Lanes.Default);

        foreach (var ((x, y), actual) in points.Zip(varying))
        {
            AssertClose(Math.Pow(x, y), actual, 2e-13);
            AssertClose(Math.Pow(x, y), Evaluate([Expr.Pow(X, y)], [(x, y)], 1)[0], 2e-13);
        }
    }

    [Fact]
    public void A_rough_power_is_within_a_tenth()
    {
        var points = Enumerable.Range(-300, 600).Select(i => (Math.Exp(i * 0.37), 0.0)).ToArray();

        var actual = Evaluate([Expr.Apply(Op.RoughPower, X, -0.1)], points, Lanes.Default);

        Assert.All(points.Zip(actual), pair => Near.Relative(Math.Pow(pair.First.Item1, -0.1), pair.Second, 0.1));
    }

    [Fact]
    public void Random_formulas_match_the_interpreter_and_are_bit_identical_at_every_width()
    {
        var coordinate = Gen.Int[-500, 500].Select(k => k / 1001.0);
        Gen.Select(RandomFormulas.Over([X, Y], 1, 500), coordinate.Array[2].Array[8])
            .Check(3, sample => Compiled.AssertAgreement(sample.Item1, [X], [Y], sample.Item2));
    }

    [Theory]
    [InlineData(7.5, 7, 0.5, 7, 8)]
    [InlineData(-0.5, 7, 6.5, -1, 0)]
    [InlineData(14, -4, -2, 14, 14)]
    [InlineData(1, 0.1, 0, 1, 1)]
    public void A_remainder_has_the_sign_of_its_divisor(double x, double y, double mod, double floor, double ceil)
    {
        Expr[] formulas = [Expr.Mod(X, Y), Expr.Floor(X), Expr.Apply(Op.Ceil, X)];

        Assert.Equal([mod, floor, ceil], ExprGraph.Evaluate(formulas, variable => variable.Equals(X) ? x : y));
        Assert.All(Lanes.Widths, lanes => Assert.Equal([mod, floor, ceil], Evaluate(formulas, [(x, y)], lanes)));
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Stores_see_the_slots_as_they_were_before_any_store(int lanes)
    {
        var builder = new KernelBuilder(lanes);
        var cells = builder.NewVariables(100);
        Expr Next(int i) => cells[(i + 1) % 100];
        var rotate = builder.Add(cells.Select((cell, i) => cell.Assign(i % 3 == 0 ? Next(i) : Next(i) + cells[0])));
        var frame = builder.Build().CreateFrame();
        Array.ForEach(cells, cell => frame[cell.Slot].Fill(1 + cell.Slot));

        rotate.Run(frame);

        Assert.All(cells, (cell, i) => Assert.Equal(1 + ((i + 1) % 100) + Math.Sign(i % 3), frame[cell, lanes - 1]));
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void A_loop_ends_with_the_lanes_that_raised_the_flag(int lanes)
    {
        var builder = new KernelBuilder(lanes);
        var count = builder.NewVariable();
        var kernel = builder.Add([count.Assign(count.Value + 1)], count.Value >= 10);
        var frame = builder.Build().CreateFrame();
        frame[count, lanes - 1] = 4;

        Assert.Equal(1 << (lanes - 1), kernel.RunUntilFlagged(frame));
        Assert.Equal(11, frame[count, lanes - 1]);
    }

    private static void AssertClose(double expected, double actual, double tolerance)
    {
        if (double.IsFinite(expected))
        {
            Near.Relative(expected, actual, tolerance, double.Epsilon);
        }
        else
        {
            Assert.Equal(expected, actual);
        }
    }

    private static double[] Evaluate(IReadOnlyList<Expr> formulas, (double X, double Y)[] points, int lanes) =>
        Compiled.Values(formulas, [X], [Y], [.. points.Select(point => new[] { point.X, point.Y })], lanes);
}
