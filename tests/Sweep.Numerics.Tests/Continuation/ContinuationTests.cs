using Sweep.Numerics.Continuation;

namespace Sweep.Numerics.Tests.Continuation;

public class ContinuationTests
{
    [Fact]
    public void A_smooth_root_takes_few_evaluations()
    {
        var bracket = new RootBracket(0, -2, 2, 6);
        for (var i = 0; i < 10; i++)
        {
            bracket.Narrow(Math.Pow(bracket.Next, 3) - 2);
        }

        Near.Relative(Math.Cbrt(2), bracket.Best, 1e-15);
    }

    [Fact]
    public void A_jump_is_closed_in_on()
    {
        var bracket = new RootBracket(0, -1, 1, 1e6);
        for (var i = 0; i < 55; i++)
        {
            bracket.Narrow(bracket.Next < 0.3 ? -1 : 1e6);
        }

        Near.Relative(0.3, bracket.Best, 1e-14);
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(0.02)]
    [InlineData(0.002)]
    public void Both_folds_of_a_narrow_S_are_found(double halfWidth)
    {
        var folds = Folds(x => (10 + Math.Pow(x - 2, 3) - (3 * halfWidth * halfWidth * (x - 2)), 3 * (((x - 2) * (x - 2)) - (halfWidth * halfWidth))));

        Assert.Equal(2, folds.Count);
        Near.Absolute(2 - halfWidth, folds[0], 1e-10);
        Near.Absolute(2 + halfWidth, folds[1], 1e-10);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(1)]
    [InlineData(300)]
    public void A_kink_is_a_fold_however_sharp(double slope) =>
        Near.Absolute(2, Assert.Single(Folds(x => (1 + (slope * Math.Abs(x - 2)), x < 2 ? -slope : slope))), 1e-8);

    [Fact]
    public void A_broken_curve_is_lost() => Assert.Null(Folds(x => (x < 2 ? x : x + 30, 1)));

    private static List<double> Folds(Func<double, (double Value, double Slope)> graph)
    {
        var corrector = new Corrector(2) { Curve = new Graph(graph) };
        Array.Fill(corrector.Floors, 1e-3);
        var (tracer, segment, folds) = (new CurveTracer(corrector), new CurveSegment(corrector), new List<double>());
        double[] start = [0.1, 1], tangent = new double[2];
        start[1] = graph(start[0]).Value;
        Assert.True(corrector.CorrectHolding(start, 0, 1, tangent, Corrector.FullPrecision));
        for (tracer.Start(start, tangent, 1); tracer.Point[0] < 5;)
        {
            if (!tracer.Advance(3, 1e-4, double.NegativeInfinity, double.PositiveInfinity))
            {
                return null;
            }

            if (tracer.PreviousTangent[1] * tracer.Tangent[1] < 0)
            {
                segment.Span(tracer.Previous, tracer.Point);
                Assert.True(tracer.TurnedCorner || segment.FindFold(tracer.PreviousTangent[1], tracer.Tangent[1], 1e-12));
                folds.Add(tracer.TurnedCorner ? tracer.Previous[0] : segment.Point[0]);
            }
        }

        return folds;
    }

    private sealed class Graph(Func<double, (double Value, double Slope)> graph) : ICurve
    {
        public bool IsSmooth => false;

        public bool Linearize(ReadOnlySpan<double> point, ReadOnlySpan<double> normal, ReadOnlySpan<double> scale, Span<double> correction, Span<double> tangent)
        {
            var (value, slope) = graph(point[0]);
            tangent[0] = 1 / (normal[0] + (normal[1] * slope));
            tangent[1] = slope * tangent[0];
            correction[0] = -normal[1] * (value - point[1]) * tangent[0];
            correction[1] = normal[0] * (value - point[1]) * tangent[0];
            return tangent[0] > 0;
        }
    }
}
