using System.Numerics;
using System.Runtime.CompilerServices;
using Sweep.Numerics.Functions;

namespace Sweep.Numerics.Sampling;

/// <summary>Random numbers one after another, for a method that cannot know in advance how many it needs.</summary>
/// <param name="key">From <see cref="Hashing.Key"/>. The same key gives the same numbers on every machine.</param>
internal sealed class RandomStream(ulong key)
{
    /// <summary>
    /// A leap of <see cref="Poisson"/> stops short of the mean by so many standard deviations, plus so many counts.
    /// </summary>
    private const double LeapDeviations = 6.5, LeapArrivals = 16;

    /// <summary>Bits are made a batch at a time, in vectors.</summary>
    private const int BatchSize = 64;

    private readonly ulong[] batch = new ulong[BatchSize];
    private ulong counter;

    /// <summary>A number between 0 and 1, and never either.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => Hashing.ToUnit(Bits());

    public int Index(int count) => (int)(Uniform() * count);

    /// <summary>A standard normal number, by the ziggurat method of Marsaglia and Tsang (2000).</summary>
    public double Normal()
    {
        var widths = Ziggurat.Widths;
        while (true)
        {
            // The lowest bits choose the layer, and a uniform number does not use them.
            var bits = Bits();
            var layer = (int)(bits % Ziggurat.Layers);
            var x = ((2 * Hashing.ToUnit(bits)) - 1) * widths[layer];
            if (Math.Abs(x) < widths[layer + 1])
            {
                return x;
            }

            if (layer == 0)
            {
                return Math.CopySign(NormalBeyond(widths[1]), x);
            }

            var heights = Ziggurat.Heights;
            if (heights[layer] + (Uniform() * (heights[layer + 1] - heights[layer])) < Ziggurat.Curve(x))
            {
                return x;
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
            var chance = Uniform();

            // The first test accepts nine in ten with no logarithm.
            var square = normal * normal;
            if (root > 0 && (chance < 1 - (0.0331 * square * square)
                || Elementary.Log(chance) < (square / 2) + (center * (1 - cube + Elementary.Log(cube)))))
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Bits()
    {
        if (counter % BatchSize == 0)
        {
            Refill();
        }

        return batch[counter++ % BatchSize];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refill()
    {
        for (var i = 0; i < BatchSize; i += Vector<ulong>.Count)
        {
            Hashing.Bits(key, new Vector<ulong>(counter + (ulong)i) + Vector<ulong>.Indices).CopyTo(batch, i);
        }
    }

    private double NormalBeyond(double start)
    {
        while (true)
        {
            var excess = -Elementary.Log(Uniform()) / start;
            if (excess * excess < -2 * Elementary.Log(Uniform()))
            {
                return start + excess;
            }
        }
    }

    /// <summary>Layers of equal area that cover the normal curve. The lowest includes the tail.</summary>
    private static class Ziggurat
    {
        public const int Layers = 128;

        private const double TailStart = 3.442619855899, LayerArea = 9.91256303526217e-3;

        /// <summary>Half the width of each layer from the lowest up, and then 0.</summary>
        public static readonly double[] Widths = Stack();

        /// <summary>The curve's height at each of those.</summary>
        public static readonly double[] Heights = Array.ConvertAll(Widths, Curve);

        public static double Curve(double x) => Elementary.Exp(-x * x / 2);

        private static double[] Stack()
        {
            var widths = new double[Layers + 1];
            widths[0] = LayerArea / Curve(TailStart);
            widths[1] = TailStart;
            for (var layer = 2; layer < Layers; layer++)
            {
                var below = widths[layer - 1];
                widths[layer] = Math.Sqrt(-2 * Elementary.Log(Curve(below) + (LayerArea / below)));
            }

            return widths;
        }
    }
}
