using Sweep.Numerics.Functions;

namespace Sweep.Numerics.Sampling;

/// <summary>Random numbers one after another, for a method that cannot know in advance how many it needs.</summary>
/// <param name="key">From <see cref="Hashing.Key"/>. The same key gives the same numbers on every machine.</param>
internal sealed class RandomStream(ulong key)
{
    /// <summary>
    /// How far a leap over arrivals falls short of the end: so many deviations, and so many arrivals more.
    /// </summary>
    private const double LeapDeviations = 6.5, LeapArrivals = 16;

    private ulong counter;
    private double spareNormal = double.NaN;

    /// <summary>A number between 0 and 1, and never either.</summary>
    public double Uniform() => Hashing.ToUnit(Hashing.Bits(key, counter++));

    public int Index(int count) => (int)(Uniform() * count);

    /// <summary>A standard normal number, by Marsaglia's polar method.</summary>
    public double Normal()
    {
        if (!double.IsNaN(spareNormal))
        {
            var spare = spareNormal;
            spareNormal = double.NaN;
            return spare;
        }

        while (true)
        {
            var x = (2 * Uniform()) - 1;
            var y = (2 * Uniform()) - 1;
            var square = (x * x) + (y * y);
            if (square < 1)
            {
                var scale = Math.Sqrt(-2 * Elementary.Log(square) / square);
                spareNormal = y * scale;
                return x * scale;
            }
        }
    }

    /// <summary>A gamma number of scale 1, by the method of Marsaglia and Tsang (2000).</summary>
    public double Gamma(double shape)
    {
        if (shape < 1)
        {
            return Gamma(shape + 1) * Elementary.Exp(Elementary.Log(Uniform()) / shape);
        }

        var center = shape - (1.0 / 3);
        var spread = 1 / Math.Sqrt(9 * center);
        while (true)
        {
            var normal = Normal();
            var root = 1 + (spread * normal);
            var cube = root * root * root;
            var logRatio = (normal * normal / 2) + (center * (1 - cube + Elementary.Log(cube)));
            if (root > 0 && Elementary.Log(Uniform()) < logRatio)
            {
                return center * cube;
            }
        }
    }

    /// <summary>
    /// A Poisson count, as the arrivals of a process of rate 1 up to the time <paramref name="mean"/>. One gamma number
    /// leaps over most of them, and the leap is so short that it lands beyond the end with a chance below 1e-9.
    /// </summary>
    public double Poisson(double mean)
    {
        var count = 0.0;
        while (Math.Floor(mean - (LeapDeviations * Math.Sqrt(mean)) - LeapArrivals) is >= 1 and var leap)
        {
            count += leap;
            mean -= Gamma(leap);
        }

        var floor = Elementary.Exp(-mean);
        for (var product = Uniform(); product > floor; product *= Uniform())
        {
            count++;
        }

        return count;
    }
}
