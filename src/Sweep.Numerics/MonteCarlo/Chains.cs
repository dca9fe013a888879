using System.Runtime.InteropServices;
using Sweep.Numerics.Functions;
using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>
/// Metropolis–Hastings chains that advance together on a tempered posterior, by moves that are fitted to the last
/// sample.
/// </summary>
internal sealed class Chains(LogLikelihood likelihood, PriorScale prior, int count, RandomStream random)
{
    /// <summary>The mixture is fitted to so many points of each chain, and one more for each dimension.</summary>
    private const int PoolPointsPerChain = 8;

    private readonly int size = prior.Dimension;
    private readonly double[] points = new double[count * prior.Dimension];
    private readonly double[] logLikelihoods = new double[count];
    private readonly double[] logPriors = new double[count];

    /// <summary>The mixture's log-density at each chain's point; NaN until it is needed.</summary>
    private readonly double[] logProposals = new double[count];

    private readonly double[] trials = new double[count * prior.Dimension];
    private readonly double[] trialLikelihoods = new double[count];
    private readonly double[] trialPriors = new double[count];

    private readonly (MoveKind Kind, double Length)[] moves = new (MoveKind, double)[count];
    private readonly MoveTuner tuner = new(prior.Dimension);
    private readonly List<double> inside = [];
    private List<double[]> pool = [];
    private StudentMixture? mixture;
    private double power;

    /// <summary>Starts from a weighted sample of the prior times the likelihood to a power.</summary>
    /// <param name="sample">The points, with those of one chain a multiple of the number of chains apart.</param>
    /// <param name="weights">Their weights.</param>
    /// <param name="newPower">The power.</param>
    public void Restart(Particles sample, double[] weights, double newPower)
    {
        power = newPower;

        // The stages at the posterior are longer, and their mixture matters most.
        var picks = Particles.Resample(weights, (power == 1 ? 2 : 1) * count * (PoolPointsPerChain + size), random);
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
            logPriors[chain] = prior.LogDensity(sample[ancestor]);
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

        Evaluate(trials, trialPriors, trialLikelihoods);
        for (var chain = 0; chain < count; chain++)
        {
            Decide(chain);
        }
    }

    /// <summary>The prior and the likelihood at some points. Those beyond a bound are not integrated.</summary>
    public void Evaluate(ReadOnlySpan<double> candidates, Span<double> priors, Span<double> values)
    {
        inside.Clear();
        for (var i = 0; i < values.Length; i++)
        {
            priors[i] = prior.LogDensity(candidates.Slice(i * size, size));
            if (double.IsFinite(priors[i]))
            {
                inside.AddRange(candidates.Slice(i * size, size));
            }
        }

        var left = inside.Count / size;
        likelihood(CollectionsMarshal.AsSpan(inside), values[..left]);
        for (var i = values.Length - 1; i >= 0; i--)
        {
            values[i] = double.IsFinite(priors[i]) ? values[--left] : double.NegativeInfinity;
        }
    }

    public void AddTo(Particles sample) => sample.Add(points, logLikelihoods);

    /// <summary>
    /// The log marginal likelihood, from so many of the chains' steps at the power 1. NaN if there is no mixture.
    /// </summary>
    public double LogEvidence(Particles sample, int pointCount)
    {
        if (mixture is null)
        {
            return double.NaN;
        }

        var drawn = new double[pointCount * size];
        var values = new double[pointCount];
        for (var i = 0; i < pointCount; i++)
        {
            mixture.Draw(random, drawn.AsSpan(i * size, size));
        }

        Evaluate(drawn, new double[pointCount], values);
        double LogRatio(ReadOnlySpan<double> point, double value) =>
            value + prior.LogDensity(point) - mixture.LogDensity(point);
        var steps = values.Select(_ => random.Index(sample.Count));
        return BridgeSampling.LogConstant(
            [.. steps.Select(i => LogRatio(sample[i], sample.LogLikelihoods[i])).Where(double.IsFinite)
                .DefaultIfEmpty(double.NaN)],
            [.. values.Select((value, i) => LogRatio(drawn.AsSpan(i * size, size), value))]);
    }

    public void Tune() => tuner.Tune();

    private void Propose(int chain)
    {
        var point = points.AsSpan(chain * size, size);
        var trial = trials.AsSpan(chain * size, size);
        var (kind, length) = moves[chain] = tuner.Choose(random, mixture is not null);
        if (kind == MoveKind.Fresh)
        {
            mixture!.Draw(random, trial);
        }
        else if (kind == MoveKind.Partial)
        {
            mixture!.Redraw(point, length, random, trial);
        }
        else
        {
            // A little noise lets the chain leave the span of a pool with too few different points for a mixture.
            const double NoiseShare = 1e-3;
            var (one, other) = (pool[random.Index(pool.Count)], pool[random.Index(pool.Count)]);
            for (var i = 0; i < size; i++)
            {
                trial[i] =
                    point[i] + (length * (one[i] - other[i] + (mixture is null ? NoiseShare * random.Normal() : 0)));
            }
        }
    }

    private void Decide(int chain)
    {
        var point = points.AsSpan(chain * size, size);
        var trial = trials.AsSpan(chain * size, size);
        var (kind, length) = moves[chain];
        var logPrior = trialPriors[chain];
        var logRatio = (power * (trialLikelihoods[chain] - logLikelihoods[chain])) + logPrior - logPriors[chain];
        var logProposal = double.NaN;
        if (kind != MoveKind.Walk && double.IsFinite(logRatio))
        {
            if (double.IsNaN(logProposals[chain]))
            {
                logProposals[chain] = mixture!.LogDensity(point);
            }

            logProposal = mixture!.LogDensity(trial);
            logRatio += logProposals[chain] - logProposal;
        }

        var isAccepted = double.IsFinite(logRatio) && (logRatio >= 0 || random.Uniform() < Elementary.Exp(logRatio));
        tuner.Record(kind, length, isAccepted);
        if (isAccepted)
        {
            trial.CopyTo(point);
            logLikelihoods[chain] = trialLikelihoods[chain];
            logPriors[chain] = logPrior;
            logProposals[chain] = logProposal;
        }
    }
}
