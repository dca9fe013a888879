using Sweep.Numerics.Continuation;
using Sweep.Numerics.Roots;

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
        var folds = Folds(x => (
            10 + Math.Pow(x - 2, 3) - (3 * halfWidth * halfWidth * (x - 2)),
            3 * (((x - 2) * (x - 2)) - (halfWidth * halfWidth))));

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
        var corrector = new Corrector(new Graph(graph), [1e-3, 1e-3]);
        var folds = new List<double>();
        var start = corrector.CorrectHolding([0.1, graph(0.1).Value], 0, 1);
        foreach (var (from, to, _, _, leftKink) in new CurveTracer(corrector, 3, 1e-4).Follow(start))
        {
            if (from.ParameterSlope * to.ParameterSlope < 0)
            {
                var segment = new CurveSegment(corrector, from.Coordinates, to.Coordinates);
                var fold = leftKink ? from : segment.Find(
                    point => point.ParameterSlope, from.ParameterSlope, to.ParameterSlope, 1e-12).Value.Point;
                folds.Add(fold.Coordinates[0]);
            }

            if (to.Coordinates[0] >= 5)
            {
                return folds;
            }
        }

        return null;
    }

    private sealed class Graph(Func<double, (double Value, double Slope)> graph) : ICurve
    {
        public bool IsSmooth => false;

        public bool Linearize(
            ReadOnlySpan<double> point,
            ReadOnlySpan<double> normal,
            ReadOnlySpan<double> scale,
            Span<double> correction,
            Span<double> tangent)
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
