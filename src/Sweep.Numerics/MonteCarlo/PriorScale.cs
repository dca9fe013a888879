using Sweep.Numerics.Functions;
using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>
/// The sampler's coordinates, each of which stands for the value below which its prior puts a probability p.
/// A plain coordinate is p itself, which keeps a ridge straight as it runs into a bound. Any other is z, where
/// logit p = az + bz³. With Page's (1977) a and b its prior is nearly standard normal, and has no bounds to step over.
/// </summary>
/// <param name="arePlain">Which coordinates are plain.</param>
internal sealed class PriorScale(bool[] arePlain)
{
    private const double Linear = 1.5976, Cubic = 0.070566;

    public int Dimension => arePlain.Length;

    /// <summary>The probabilities below and above what a coordinate stands for.</summary>
    public Tails TailsAt(int coordinate, double value)
    {
        if (arePlain[coordinate])
        {
            return new Tails(value, 1 - value);
        }

        var odds = Elementary.Exp(-Math.Abs(Logit(value)));
        var larger = 1 / (1 + odds);
        return value < 0 ? new Tails(odds * larger, larger) : new Tails(larger, odds * larger);
    }

    /// <summary>The coordinate at a logit of p. Cardano's formula gives the one real root of the cubic.</summary>
    public double FromLogit(int coordinate, double logit)
    {
        if (arePlain[coordinate])
        {
            return 1 / (1 + Elementary.Exp(-logit));
        }

        const double Third = Linear / Cubic / 3;
        var half = Math.Abs(logit) / Cubic / 2;
        var root = Elementary.Exp(Elementary.Log(half + Math.Sqrt((half * half) + (Third * Third * Third))) / 3);
        return Math.CopySign(root - (Third / root), logit);
    }

    /// <summary>
    /// The logarithm of the prior's density, which for each z is p(1 − p) times the slope of the logit.
    /// </summary>
    public double LogDensity(ReadOnlySpan<double> point)
    {
        var sum = 0.0;
        var product = 1.0;
        for (var i = 0; i < point.Length; i++)
        {
            if (!arePlain[i])
            {
                var size = Math.Abs(Logit(point[i]));
                var total = 1 + Elementary.Exp(-size);
                sum += size;
                product *= (Linear + (3 * Cubic * point[i] * point[i])) / (total * total);
            }
            else if (point[i] is not (> 0 and < 1))
            {
                return double.NegativeInfinity;
            }
        }

        return Elementary.Log(product) - sum;
    }

    private static double Logit(double z) => z * (Linear + (Cubic * z * z));
}
