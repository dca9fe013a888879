using Sweep.Numerics.Functions;
using Sweep.Numerics.Sampling;
using Sweep.Numerics.Statistics;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>Nearly independent draws of a posterior, and the logarithm of its marginal likelihood.</summary>
internal sealed record PosteriorSample(Particles Draws, double LogEvidence);

/// <summary>
/// Samples a posterior in stages. Each stage resamples a few ancestors, fits its moves to the last stage, and keeps
/// every step of the chains that start from the ancestors (Dau and Chopin, 2022).
/// </summary>
/// <param name="likelihood">The likelihood.</param>
/// <param name="prior">The coordinates and their prior.</param>
/// <param name="chainCount">The number of ancestors. More of them hold on to smaller modes.</param>
/// <param name="random">The source of all its chance.</param>
internal sealed class PosteriorSampler(LogLikelihood likelihood, PriorScale prior, int chainCount, RandomStream random)
{
    /// <summary>Each rise of the power leaves this share of the sample's effective size.</summary>
    private const double KeptShare = 0.4;

    /// <summary>
    /// A stage goes on until each chain is worth so many independent points: on the way, on arrival, and after.
    /// </summary>
    private const double PointsWhileTempering = 4, PointsAtPosterior = 10, PointsToCheck = 6;

    /// <summary>
    /// The chains have settled once a stage moves the mean log-likelihood by less than this share of its spread.
    /// </summary>
    private const double SettledShift = 0.15;

    private const int StepsBetweenChecks = 8;
    private const int FirstPointsPerChain = 32;
    private const int BridgePointsPerChain = 16;

    /// <summary>Far more than any posterior needs that double precision can tell from a point.</summary>
    private const int MaxTemperingStages = 1000;

    private const int MaxSettlingStages = 12;
    private const int MaxSpreadingStages = 5, SpreadingSteps = 24;

    private readonly int size = prior.Dimension;
    private readonly Chains chains = new(likelihood, prior, chainCount, random);

    /// <summary>
    /// Chains that cannot cross between modes never look mixed, so a point is never said to take more steps.
    /// </summary>
    private readonly int maxCorrelationSteps = 2 * (8 + prior.Dimension);

    /// <summary>The steps between a chain's draws, as a share of those that make an independent point.</summary>
    public double Spacing { get; init; } = 1;

    /// <summary>The number of points that it starts with.</summary>
    public int FirstPointCount => FirstPointsPerChain * chainCount;

    /// <summary>Raises the likelihood to powers that rise from 0 to 1. Null if it found no good point.</summary>
    public PosteriorSample? FromPrior(int draws)
    {
        var probabilities = Enumerable.Range(0, FirstPointCount * size).Select(_ => random.Uniform());
        var sample =
            Evaluated([.. probabilities.Select((p, i) => prior.FromLogit(i % size, Elementary.Log(p / (1 - p))))]);
        var power = 0.0;
        for (var stage = 0; power < 1; stage++)
        {
            var values = sample.LogLikelihoods.ToArray();
            var top = values.Max();
            if (!double.IsFinite(top) || stage == MaxTemperingStages)
            {
                return null;
            }

            var rise = NextRise(values, top, 1 - power);
            power = rise == 1 - power ? 1 : power + rise;
            chains.Restart(sample, Array.ConvertAll(values, value => Elementary.Exp(rise * (value - top))), power);
            sample = Mix(PointsWhileTempering).Sample;
        }

        return Finish(sample, draws);
    }

    /// <summary>
    /// Spreads out from <see cref="FirstPointCount"/> points about the peaks. Null if none of them is good.
    /// </summary>
    public PosteriorSample? FromPoints(double[] points, int draws)
    {
        var sample = Evaluated(points);
        if (!sample.LogLikelihoods.ContainsAnyExcept(double.NegativeInfinity))
        {
            return null;
        }

        // Moves that are fitted to these points suit the posterior badly, so they are soon fitted again.
        for (var stage = 0; stage < MaxSpreadingStages; stage++)
        {
            chains.Restart(sample, EvenWeights(sample), newPower: 1);
            (sample, var correlationSteps) = Mix(PointsWhileTempering, SpreadingSteps);
            if (correlationSteps * PointsWhileTempering <= SpreadingSteps)
            {
                break;
            }
        }

        return Finish(sample, draws);
    }

    private static double[] EvenWeights(Particles sample) =>
        Array.ConvertAll(sample.LogLikelihoods.ToArray(), value => double.IsFinite(value) ? 1.0 : 0);

    /// <summary>Runs stages at the posterior until they no longer drift, and then takes the draws.</summary>
    private PosteriorSample? Finish(Particles sample, int draws)
    {
        var correlationSteps = 1.0;
        for (var stage = 0; stage < MaxSettlingStages; stage++)
        {
            var before = Moments.Of(sample.LogLikelihoods);
            chains.Restart(sample, EvenWeights(sample), newPower: 1);
            (sample, correlationSteps) = Mix(stage == 0 ? PointsAtPosterior : PointsToCheck);
            var after = Moments.Of(sample.LogLikelihoods);

            // The first stage here gives the long sample that the last moves are fitted to, so one more follows it.
            if (stage > 0 && Math.Abs(after.Mean - before.Mean) <= SettledShift * after.Deviation)
            {
                break;
            }
        }

        var kept = new Particles(size);
        while (kept.Count < draws)
        {
            for (var step = 0; step < Spacing * correlationSteps; step++)
            {
                chains.Advance();
            }

            chains.AddTo(kept);
        }

        var evidence = chains.LogEvidence(sample, BridgePointsPerChain * chainCount);
        return double.IsFinite(evidence) ? new PosteriorSample(kept, evidence) : null;
    }

    /// <summary>Bisects on the bits of a double, since the first rise may be as small as 1e-30.</summary>
    private static double NextRise(double[] values, double top, double maxRise)
    {
        const long Resolution = 1L << 48;
        var wanted = KeptShare * values.Count(double.IsFinite);
        bool KeepsEnough(double rise)
        {
            var sum = 0.0;
            var squares = 0.0;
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

        var low = 1L;
        var high = BitConverter.DoubleToInt64Bits(maxRise);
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

    private Particles Evaluated(double[] points)
    {
        var values = new double[points.Length / size];
        chains.Evaluate(points, new double[values.Length], values);
        var sample = new Particles(size);
        sample.Add(points, values);
        return sample;
    }

    /// <summary>
    /// Runs the chains until they have mixed. Gives all their steps, and how many make one independent point.
    /// </summary>
    private (Particles Sample, double CorrelationSteps) Mix(double pointsPerChain, int stepLimit = int.MaxValue)
    {
        var maxSteps = Math.Min(stepLimit, pointsPerChain * maxCorrelationSteps);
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
            for (var coordinate = 0; coordinate < size; coordinate++)
            {
                share = Math.Max(share, SpreadOfMeans(sample.Points, size, coordinate));
            }

            if (share * pointsPerChain <= 1 || steps >= maxSteps)
            {
                return (sample, share * steps);
            }
        }
    }

    /// <summary>
    /// The variance of the chains' means over that of all steps: 1/n if each chain is worth n points.
    /// </summary>
    private double SpreadOfMeans(ReadOnlySpan<double> values, int stride, int offset)
    {
        var count = values.Length / stride;
        var steps = count / chainCount;
        var sums = new double[chainCount];
        var squares = 0.0;
        for (var next = offset; next < values.Length;)
        {
            for (var chain = 0; chain < sums.Length; chain++, next += stride)
            {
                var value = values[next] - values[offset];
                sums[chain] += value;
                squares += value * value;
            }
        }

        var mean = sums.Sum() / count;
        var between = sums.Sum(sum => ((sum / steps) - mean) * ((sum / steps) - mean)) / (chainCount - 1);
        var variance = (squares / count) - (mean * mean);
        return variance > 0 ? between / variance : 1.0 / steps;
    }
}
