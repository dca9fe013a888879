using Sweep.Numerics.Functions;
using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>
/// Metropolis–Hastings chains that advance together on a tempered posterior. A move either draws a fresh point from a
/// mixture that was fitted to the last sample, or adds the difference of two of its points (ter Braak and Vrugt, 2008).
/// The first crosses the posterior in one step where the mixture fits; the second needs no fit.
/// </summary>
internal sealed class Chains(LogLikelihood likelihood, int size, int count, RandomStream random)
{
    /// <summary>Neither kind of move is ever given up, since each reaches places that the other does not.</summary>
    private const double MinFreshShare = 0.1, MaxFreshShare = 0.9;

    /// <summary>The best rate of acceptance for a random walk in several dimensions.</summary>
    private const double TargetAcceptance = 0.25;

    /// <summary>A whole difference carries a point from one mode to another.</summary>
    private const double LeapChance = 0.1;

    /// <summary>The mixture is fitted to so many points, and so many more for each dimension.</summary>
    private const int PoolPoints = 512, PoolPointsPerDimension = 64;

    private readonly double[] points = new double[count * size];
    private readonly double[] logLikelihoods = new double[count];
    private readonly double[] logPriors = new double[count];

    /// <summary>The mixture's log-density at each chain's point; NaN until it is needed.</summary>
    private readonly double[] logProposals = new double[count];

    private readonly double[] trials = new double[count * size];
    private readonly double[] trialLikelihoods = new double[count];

    /// <summary>The multiple of a difference that each trial moved by; NaN for a fresh point.</summary>
    private readonly double[] strides = new double[count];

    private List<double[]> pool = [];
    private StudentMixture? mixture;
    private double power;
    private double freshShare = 0.5;
    private double stride = 2.38 / Math.Sqrt(2 * size);
    private Tally fresh;
    private Tally walks;

    /// <summary>Starts from a weighted sample of the prior times the likelihood to a power.</summary>
    /// <param name="sample">The points, with those of one chain a multiple of the number of chains apart.</param>
    /// <param name="weights">Their weights.</param>
    /// <param name="newPower">The power.</param>
    public void Restart(Particles sample, double[] weights, double newPower)
    {
        power = newPower;
        var picks = Particles.Resample(weights, PoolPoints + (PoolPointsPerDimension * size), random);
        var halves = picks.ToLookup(index => index % count < count / 2, index => sample[index].ToArray());
        pool = [.. halves.SelectMany(half => half)];
        mixture = halves.Count == 2 ? StudentMixture.Fit([.. halves[true]], [.. halves[false]]) : null;

        // Even spacing through a sample that goes chain by chain would keep hitting the same few chains.
        var length = sample.Count / count;
        int IndexOf(int byChain) => (byChain % length * count) + (byChain / length);
        var ancestors = Particles.Resample([.. weights.Select((_, i) => weights[IndexOf(i)])], count, random);
        for (var chain = 0; chain < count; chain++)
        {
            var ancestor = IndexOf(ancestors[chain]);
            sample[ancestor].CopyTo(points.AsSpan(chain * size));
            logLikelihoods[chain] = sample.LogLikelihoods[ancestor];
            logPriors[chain] = LogPrior(sample[ancestor]);
            logProposals[chain] = double.NaN;
        }
    }

    /// <summary>Tries one move in every chain.</summary>
    public void Advance()
    {
        for (var chain = 0; chain < count; chain++)
        {
            Propose(chain);
        }

        likelihood(trials, trialLikelihoods);
        for (var chain = 0; chain < count; chain++)
        {
            Decide(chain);
        }
    }

    public void AddTo(Particles sample) => sample.Add(points, logLikelihoods);

    /// <summary>Tunes the walk's stride, and favours the kind of move that has lately gone further.</summary>
    public void Tune()
    {
        if (fresh.Tried > 0 && walks.Tried > 0 && fresh.Travel + walks.Travel > 0)
        {
            var (freshPace, walkPace) = (fresh.Travel / fresh.Tried, walks.Travel / walks.Tried);
            freshShare = Math.Clamp(freshPace / (freshPace + walkPace), MinFreshShare, MaxFreshShare);
        }

        if (walks.Tried > 0)
        {
            var acceptance = (double)walks.Accepted / walks.Tried;
            stride = Math.Min(1, stride * (TargetAcceptance + acceptance) / (2 * TargetAcceptance));
        }

        fresh = default;
        walks = default;
    }

    /// <summary>The standard logistic log-density, −|z| − 2 log(1 + e^−|z|), summed over the coordinates.</summary>
    private static double LogPrior(ReadOnlySpan<double> point)
    {
        var (sum, product) = (0.0, 1.0);
        foreach (var z in point)
        {
            sum += Math.Abs(z);
            product *= 1 + Elementary.Exp(-Math.Abs(z));
        }

        return -sum - (2 * Elementary.Log(product));
    }

    private void Propose(int chain)
    {
        var trial = trials.AsSpan(chain * size, size);
        if (mixture is not null && random.Uniform() < freshShare)
        {
            strides[chain] = double.NaN;
            mixture.Draw(random, trial);
            return;
        }

        // Strides of many lengths suit the narrow and the wide parts of a posterior alike.
        var spread = random.Uniform();
        strides[chain] = random.Uniform() < LeapChance ? 1 : 3 * stride * spread * spread;
        var (one, other) = (pool[random.Index(pool.Count)], pool[random.Index(pool.Count)]);

        // A little noise lets the chain leave the span of a pool that has too few different points.
        const double NoiseShare = 1e-3;
        var noise = NoiseShare * stride * (mixture is null ? 1 : 0);
        for (var i = 0; i < size; i++)
        {
            var jitter = noise == 0 ? 0 : noise * random.Normal();
            trial[i] = points[(chain * size) + i] + (strides[chain] * (one[i] - other[i])) + jitter;
        }
    }

    private void Decide(int chain)
    {
        var point = points.AsSpan(chain * size, size);
        var trial = trials.AsSpan(chain * size, size);
        var isFresh = double.IsNaN(strides[chain]);
        var logPrior = LogPrior(trial);
        var logRatio = (power * (trialLikelihoods[chain] - logLikelihoods[chain])) + logPrior - logPriors[chain];
        var logProposal = double.NaN;
        if (isFresh)
        {
            if (double.IsNaN(logProposals[chain]))
            {
                logProposals[chain] = mixture!.LogDensity(point);
            }

            logProposal = mixture!.LogDensity(trial);
            logRatio += logProposals[chain] - logProposal;
        }

        ref var tally = ref isFresh ? ref fresh : ref walks;
        tally.Tried++;
        if (Elementary.Log(random.Uniform()) < logRatio)
        {
            trial.CopyTo(point);
            logLikelihoods[chain] = trialLikelihoods[chain];
            logPriors[chain] = logPrior;
            logProposals[chain] = logProposal;
            tally.Accepted++;
            tally.Travel += isFresh ? 1 : Math.Min(1, strides[chain] * strides[chain]);
        }
    }

    /// <summary>How one kind of move has fared. A move between two independent points travels 1.</summary>
    private record struct Tally(int Tried, int Accepted, double Travel);
}
