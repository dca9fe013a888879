using Sweep.Numerics.Functions;
using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>
/// Sequential Monte Carlo from the prior to the posterior, by raising the likelihood to powers that rise from 0 to 1.
/// Each stage resamples a few ancestors and keeps every step of the chains that start from them (Dau and Chopin, 2022).
/// </summary>
/// <param name="likelihood">The likelihood.</param>
/// <param name="size">The number of coordinates.</param>
/// <param name="chainCount">The number of ancestors. More of them hold on to smaller modes.</param>
/// <param name="random">The source of all its chance.</param>
internal sealed class TemperedSampler(LogLikelihood likelihood, int size, int chainCount, RandomStream random)
{
    /// <summary>Each rise of the power leaves this share of the sample's effective size.</summary>
    private const double KeptShare = 0.5;

    /// <summary>A stage goes on until each chain is worth so many independent points.</summary>
    private const double PointsPerChain = 6;

    private const int StepsBetweenChecks = 8;
    private const int PriorDrawsPerChain = 64;

    /// <summary>Well beyond what any posterior needs that double precision can tell from a point.</summary>
    private const int MaxStages = 1000;

    private readonly Chains chains = new(likelihood, size, chainCount, random);

    /// <summary>Chains that cannot cross between modes never look mixed, so a stage has an end.</summary>
    private readonly int maxSteps = 32 * (6 + size);

    /// <summary>Draws at least <paramref name="draws"/> nearly independent points. Null if it found no good point.</summary>
    public (Particles Draws, double LogEvidence)? Sample(int draws)
    {
        var sample = DrawFromPrior();
        var (power, logEvidence, correlationSteps) = (0.0, 0.0, 1.0);
        for (var stage = 0; power < 1; stage++)
        {
            var values = sample.LogLikelihoods.ToArray();
            var top = values.Max();
            if (!double.IsFinite(top) || stage == MaxStages)
            {
                return null;
            }

            var rise = NextRise(values, top, 1 - power);
            var weights = Array.ConvertAll(values, value => Elementary.Exp(rise * (value - top)));
            logEvidence += (rise * top) + Elementary.Log(weights.Sum() / weights.Length);
            power = rise == 1 - power ? 1 : power + rise;
            chains.Restart(sample, weights, power);
            (sample, correlationSteps) = Mix();
        }

        var kept = new Particles(size);
        while (kept.Count < draws)
        {
            for (var step = 0; step < Math.Min(correlationSteps, maxSteps / PointsPerChain); step++)
            {
                chains.Advance();
            }

            chains.AddTo(kept);
        }

        return (kept, logEvidence);
    }

    /// <summary>Bisects on the bits of a double, since the first rise may be as small as 1e-30.</summary>
    private static double NextRise(double[] values, double top, double maxRise)
    {
        const long Resolution = 1L << 48;
        var wanted = KeptShare * values.Count(double.IsFinite);
        bool KeepsEnough(double rise)
        {
            var (sum, squares) = (0.0, 0.0);
            foreach (var value in values)
            {
                var weight = Elementary.Exp(rise * (value - top));
                sum += weight;
                squares += weight * weight;
            }

            return sum * sum >= wanted * squares;
        }

        if (KeepsEnough(maxRise))
        {
            return maxRise;
        }

        var (low, high) = (1L, BitConverter.DoubleToInt64Bits(maxRise));
        while (high - low > Resolution)
        {
            var middle = low + ((high - low) / 2);
            if (KeepsEnough(BitConverter.Int64BitsToDouble(middle)))
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return BitConverter.Int64BitsToDouble(low);
    }

    private Particles DrawFromPrior()
    {
        var points = new double[PriorDrawsPerChain * chainCount * size];
        foreach (ref var z in points.AsSpan())
        {
            var probability = random.Uniform();
            z = Elementary.Log(probability / (1 - probability));
        }

        var values = new double[points.Length / size];
        likelihood(points, values);
        var sample = new Particles(size);
        sample.Add(points, values);
        return sample;
    }

    /// <summary>Runs the chains until they have mixed. Gives all their steps, and how many make one independent point.</summary>
    private (Particles Sample, double CorrelationSteps) Mix()
    {
        var sample = new Particles(size);
        for (var steps = StepsBetweenChecks; ; steps += StepsBetweenChecks)
        {
            for (var step = 0; step < StepsBetweenChecks; step++)
            {
                chains.Advance();
                chains.AddTo(sample);
            }

            chains.Tune();
            var share = SpreadOfMeans(sample.LogLikelihoods, 1, 0);
            for (var coordinate = 0; coordinate < size && (share * PointsPerChain <= 1 || steps >= maxSteps); coordinate++)
            {
                share = Math.Max(share, SpreadOfMeans(sample.Points, size, coordinate));
            }

            if (share * PointsPerChain <= 1 || steps >= maxSteps)
            {
                return (sample, share * steps);
            }
        }
    }

    /// <summary>The variance of the chains' means over that of all steps: 1/n if each chain is worth n points.</summary>
    private double SpreadOfMeans(ReadOnlySpan<double> values, int stride, int offset)
    {
        var count = values.Length / stride;
        var steps = count / chainCount;
        var sums = new double[chainCount];
        var squares = 0.0;
        for (var i = 0; i < count; i++)
        {
            var value = values[(i * stride) + offset] - values[offset];
            sums[i % chainCount] += value;
            squares += value * value;
        }

        var mean = sums.Sum() / count;
        var between = sums.Sum(sum => ((sum / steps) - mean) * ((sum / steps) - mean)) / (chainCount - 1);
        var variance = (squares / count) - (mean * mean);
        return variance > 0 ? between / variance : 1.0 / steps;
    }
}
