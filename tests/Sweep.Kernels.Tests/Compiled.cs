using Sweep.Symbolic;

namespace Sweep.Kernels.Tests;

/// <summary>Runs formulas through the compiler.</summary>
internal static class Compiled
{
    /// <summary>
    /// Every formula at every point, point by point. A point has the varying values, and then the fixed.
    /// </summary>
    public static double[] Values(
        IReadOnlyList<Expr> formulas, Expr[] varying, Expr[] held, double[][] points, int width, int vectors = 1)
    {
        var builder = new KernelBuilder(width, vectors);
        var first = builder.Varying(varying).First;
        builder.Fixed(held);
        var results = builder.Results(formulas.Count);
        var kernel = builder.Add(results.Assign(formulas));
        var program = builder.Build();
        var frame = program.CreateFrame();
        return [.. points.SelectMany((point, index) =>
        {
            var lane = (frame.Lanes - 1 + index) % frame.Lanes;
            for (var i = 0; i < point.Length; i++)
            {
                frame[first + i, lane] = point[i];
            }

            program.Prepare(frame);
            kernel.Run(frame);
            return Enumerable.Range(0, formulas.Count).Select(i => frame[results[i], lane]).ToArray();
        })];
    }

    /// <summary>Asserts that every width gives the same bits, and that those are the interpreter's values.</summary>
    public static void AssertAgreement(IReadOnlyList<Expr> formulas, Expr[] varying, Expr[] held, double[][] points)
    {
        var expected = points.SelectMany(point =>
        {
            var values = varying.Concat(held).Zip(point).ToDictionary();
            return ExprGraph.Evaluate(formulas, variable => values[variable]);
        });

        var byWidth = Lanes.Widths.Select(width => Values(formulas, varying, held, points, width))
            .Append(Values(formulas, varying, held, points, width: 2, vectors: 2))
            .ToArray();

        Assert.All(expected.Zip(byWidth[0]), pair => Near.Relative(pair.First, pair.Second, 1e-12, 1e-12));
        Assert.All(byWidth, values => Assert.Equal(Bits(byWidth[0]), Bits(values)));
    }

    public static long[] Bits(IEnumerable<double> values) => [.. values.Select(BitConverter.DoubleToInt64Bits)];

    public static Expr[] Variables(string name, int count) =>
        [.. Enumerable.Range(0, count).Select(i => Expr.Variable($"{name}[{i}]"))];

    /// <summary>Numbers between −0.5 and 0.5.</summary>
    public static double[] Numbers(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
    }
}
