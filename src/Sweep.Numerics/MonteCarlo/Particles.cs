using System.Runtime.InteropServices;
using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>
/// Gives the log-likelihood of each of some points, which stand one after another; minus infinity at a bad one.
/// The coordinates are those of <see cref="PriorScale"/>.
/// </summary>
internal delegate void LogLikelihood(ReadOnlySpan<double> points, Span<double> values);

/// <summary>Points with their log-likelihoods.</summary>
internal sealed class Particles(int size)
{
    private readonly List<double> coordinates = [];
    private readonly List<double> logLikelihoods = [];

    public int Count => logLikelihoods.Count;

    public int Dimension => size;

    public ReadOnlySpan<double> Points => CollectionsMarshal.AsSpan(coordinates);

    public ReadOnlySpan<double> LogLikelihoods => CollectionsMarshal.AsSpan(logLikelihoods);

    public ReadOnlySpan<double> this[int index] => Points.Slice(index * size, size);

    /// <summary>Picks particles in proportion to their weights, at evenly spaced places in the running total.</summary>
    public static int[] Resample(double[] weights, int count, RandomStream random)
    {
        var spacing = weights.Sum() / count;
        var last = Array.FindLastIndex(weights, weight => weight > 0);
        var picks = new int[count];
        var index = 0;
        var ahead = random.Uniform() * spacing;
        for (var i = 0; i < count; i++, ahead += spacing)
        {
            while (ahead > weights[index] && index < last)
            {
                ahead -= weights[index++];
            }

            picks[i] = index;
        }

        return picks;
    }

    public void Add(ReadOnlySpan<double> points, ReadOnlySpan<double> values)
    {
        coordinates.AddRange(points);
        logLikelihoods.AddRange(values);
    }
}
