using CsCheck;
using Sweep.Numerics.Optimization;

namespace Sweep.Numerics.Tests.Optimization;

public sealed class TrustRegionTests
{
    private static readonly SearchLimits Limits = new(Tolerance: 1e-10, MaxSteps: 1000);

    [Fact]
    public void It_follows_Rosenbrocks_valley_from_anywhere_to_its_floor_or_to_a_bound() =>
        Gen.Select(Gen.Double[0, 1], Gen.Double[0, 1], Gen.Double[0.2, 1.5]).Check(200, sample =>
        {
            var (x, y, target) = sample;
            var valley = new Squares(2, p => [100 * (p[1] - (0.8 * p[0] * p[0])), 3 * (target - p[0])]);

            var optimum = new TrustRegion(valley).Minimize([x, y], Limits);

            Assert.True(optimum.IsConverged);
            Near.Absolute(Math.Min(1, target), optimum.Point[0], 1e-4);
            Near.Absolute(0.8 * optimum.Point[0] * optimum.Point[0], optimum.Point[1], 1e-5);
        });

    /// <summary>Problem 16 of Moré, Garbow and Hillstrom (1981), on which Gauss–Newton alone crawls.</summary>
    [Fact]
    public void It_solves_the_problem_of_Brown_and_Dennis_whose_residuals_stay_large()
    {
        var problem = new Squares(4, p =>
        {
            var x = Array.ConvertAll(p, unit => (60 * unit) - 30);
            return [.. Enumerable.Range(1, 20).Select(i => i / 5.0)
                .Select(t => Math.Pow(x[0] + (t * x[1]) - Math.Exp(t), 2) + Math.Pow(
                    x[2] + (x[3] * Math.Sin(t)) - Math.Cos(t), 2))];
        });

        var optimum = new TrustRegion(problem)
            .Minimize([55 / 60.0, 35 / 60.0, 25 / 60.0, 29 / 60.0], Limits with { MaxSteps = 80 });

        Assert.True(optimum.IsConverged);
        Near.Relative(85822.2, 2 * optimum.Cost, 1e-6);
    }

    private sealed class Squares(int dimension, Func<double[], double[]> residuals) : ISumOfSquares
    {
        public int Dimension => dimension;

        public int Residuals { get; } = residuals(new double[dimension]).Length;

        public int Offsets => 0;

        public void Evaluate(ReadOnlySpan<double> points, Span<double> terms) =>
            points.ToArray().Chunk(dimension).SelectMany(residuals).ToArray().CopyTo(terms);
    }
}
