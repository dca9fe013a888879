using System.Numerics;
using Sweep.Analysis.Equilibria;

namespace Sweep.Analysis.Tests.Equilibria;

public class RouthHurwitzTests
{
    [Fact]
    public void A_cubic_has_the_textbook_determinants()
    {
        var (coefficients, determinants) = RouthHurwitz.Of([-1, -2, -3]);

        Assert.Equal([1, 6, 11, 6], coefficients.Select(a => a.Value.Value));
        Assert.Equal([6, 60, 360], determinants.Select(d => d.Value.Value));
    }

    [Fact]
    public void A_zero_determinant_does_not_stop_the_later_ones()
    {
        var (coefficients, determinants) = RouthHurwitz.Of([3, -1, -2, 0]);

        Assert.Equal([1, 0, -7, -6, 0], coefficients.Select(a => a.Value.Value));
        Assert.Equal([0, 6, -36, 0], determinants.Select(d => d.Value.Value));
    }

    // Orlando's formula: the last determinant but one is the product of the sums of all pairs of roots, up to its sign.
    [Theory]
    [InlineData(1e-5, 1)]
    [InlineData(1e2, 1e3)]
    [InlineData(1e-9, 1e3)]
    public void Sixty_four_roots_keep_their_digits_beyond_the_range_of_a_double(double slowest, double fastest)
    {
        var random = new Random(64);
        double Rate() => slowest * Math.Pow(fastest / slowest, random.NextDouble());
        var roots = Enumerable.Range(0, 32)
            .Select(_ => new Complex(-Rate(), Rate()))
            .SelectMany(z => new[] { z, Complex.Conjugate(z) })
            .ToArray();

        var determinants = RouthHurwitz.Of(roots).Determinants;

        var logarithm = roots.SelectMany((a, i) => roots.Take(i).Select(b => Math.Log10((a + b).Magnitude))).Sum();
        Near.Absolute(logarithm, determinants[62].Exponent + Math.Log10(determinants[62].Significand), 1e-9);
        Assert.Null(determinants[62].Value);
        Assert.All(determinants, d => Assert.InRange(d.Significand, 1, 10));
    }
}
