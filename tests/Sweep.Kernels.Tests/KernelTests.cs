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
    public void Elementary_functions_agree_with_the_system_library(string function, double low, double high, double tolerance)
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
        Gen.Select(RandomFormulas.Over([X, Y], 1, 500), Gen.Select(coordinate, coordinate).Array[8]).Check(4, sample =>
        {
            var (formulas, points) = sample;
            var expected = points.SelectMany(point =>
                ExprGraph.Evaluate(formulas, variable => variable.Equals(X) ? point.Item1 : point.Item2));

            var byWidth = Lanes.Widths.Select(lanes => Evaluate(formulas, points, lanes)).ToArray();

            Assert.All(expected.Zip(byWidth[0]), pair => Near.Relative(pair.First, pair.Second, 1e-12, 1e-12));
            Assert.All(byWidth, values => Assert.Equal(Bits(byWidth[0]), Bits(values)));
        });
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

    private static long[] Bits(double[] values) => Array.ConvertAll(values, BitConverter.DoubleToInt64Bits);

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

    /// <summary>Every formula at every point, with x varying and y fixed.</summary>
    private static double[] Evaluate(IReadOnlyList<Expr> formulas, (double X, double Y)[] points, int lanes)
    {
        var builder = new KernelBuilder(lanes);
        var x = builder.Varying([X]);
        var y = builder.Fixed([Y]);
        var results = builder.Results(formulas.Count);
        var kernel = builder.Add(results.Assign(formulas));
        var program = builder.Build();
        var frame = program.CreateFrame();
        return [.. points.SelectMany((point, index) =>
        {
            var lane = index % lanes;
            (frame[x[0], lane], frame[y[0], lane]) = point;
            program.Prepare(frame);
            kernel.Run(frame);
            return Enumerable.Range(0, formulas.Count).Select(i => frame[results[i], lane]).ToArray();
        })];
    }
}
