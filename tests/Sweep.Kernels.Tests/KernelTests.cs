using Sweep.Symbolic;

namespace Sweep.Kernels.Tests;

public class KernelTests
{
    private static readonly Expr X = Expr.Variable("x");
    private static readonly Expr Y = Expr.Variable("y");

    private static readonly double[] Special =
        [0, 1, -1, 2, -3, 0.5, 5e-324, 1e-310, 709.7, 711, -744, -800, double.PositiveInfinity, double.NegativeInfinity, double.NaN];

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
        var random = new Random(1);
        var op = Enum.Parse<Op>(function);
        double Draw() => Math.Exp(double.Lerp(Math.Log(low), Math.Log(high), random.NextDouble())) * ((2 * random.Next(2)) - 1);
        var points = Enumerable.Range(0, 5000).Select(_ => Draw()).Concat(Special).Select(x => (x, 0.0)).ToArray();

        var actual = Evaluate([Expr.Apply(op, X)], points, Lanes.Default);

        Assert.All(points.Zip(actual), pair => AssertClose(Arithmetic.Compute(op, pair.First.x, 0, 0), pair.Second, tolerance));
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

    [Theory]
    [InlineData(1, 40)]
    [InlineData(2, 300)]
    [InlineData(3, 900)]
    public void Random_formulas_match_the_interpreter_and_are_bit_identical_at_every_width(int seed, int size)
    {
        var random = new Random(seed);
        List<Expr> pool = [X, Y, 0.3, -1.7];
        Expr Pick() => pool[random.Next(pool.Count)];
        while (pool.Count < size)
        {
            var (a, b, c) = (Pick(), Pick(), Pick());
            pool.Add(random.Next(8) switch
            {
                0 => ((a * b) + c) / (2 + (a * a) + Expr.Abs(c)),
                1 => (c - (a * b)) * 0.3,
                2 => ((a * 0.4) - c) * 0.5,
                3 => Expr.Min(a, b) - (0.5 * Expr.Max(b, c)),
                4 => Expr.If((X < 0.1) & !(Y >= X), a, -b),
                5 => Expr.Sqrt(1 + (a * a)) - ((X > Y) | Expr.AreEqual(X, 0)),
                6 => Expr.Apply(Op.Tanh, a),
                _ => Expr.Log(1 + Expr.Exp(-Expr.Abs(a))),
            });
        }

        var points = Enumerable.Range(0, 8).Select(_ => (x: random.NextDouble() - 0.5, y: random.NextDouble() - 0.5)).ToArray();
        var expected = points.SelectMany(point => ExprGraph.Evaluate(pool, variable => variable.Equals(X) ? point.x : point.y));

        var byWidth = Lanes.Widths.Select(lanes => Evaluate(pool, points, lanes)).ToArray();

        Assert.All(expected.Zip(byWidth[0]), pair => Near.Relative(pair.First, pair.Second, 1e-12, 1e-12));
        Assert.All(byWidth, values => Assert.Equal(byWidth[0].Select(BitConverter.DoubleToInt64Bits), values.Select(BitConverter.DoubleToInt64Bits)));
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Stores_see_the_slots_as_they_were_before_any_store(int lanes)
    {
        var builder = new KernelBuilder(lanes);
        var cells = builder.NewVariables(100);
        var rotate = builder.Add(cells.Select((cell, i) => cell.Assign(i % 3 == 0 ? cells[(i + 1) % 100] : cells[(i + 1) % 100].Value + cells[0])));
        var frame = builder.Build().CreateFrame();
        Array.ForEach(cells, cell => frame[cell.Slot].Fill(1 + cell.Slot));

        rotate.Run(frame);

        Assert.All(Enumerable.Range(0, 100), i => Assert.Equal(1 + ((i + 1) % 100) + Math.Sign(i % 3), frame[cells[i], lanes - 1]));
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

    /// <summary>Every formula at every point, with x varying and y fixed.</summary>
    private static double[] Evaluate(List<Expr> formulas, (double X, double Y)[] points, int lanes)
    {
        var builder = new KernelBuilder(lanes);
        var (x, y, results) = (builder.Varying([X]), builder.Fixed([Y]), builder.Results(formulas.Count));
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
