using System.Runtime.InteropServices;
using Sweep.Numerics.Functions;
using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>
/// Metropolis–Hastings chains that advance together on a tempered posterior, by moves that are fitted to the last
/// sample. The moves are made in the coordinates of a <see cref="Straightening"/> of that sample.
/// </summary>
internal sealed class Chains(LogLikelihood likelihood, PriorScale prior, int count, RandomStream random)
{
    /// <summary>The mixture is fitted to so many points of each chain, and one more for each dimension.</summary>
    private const int PoolPointsPerChain = 8;

    private readonly int size = prior.Dimension;
    private readonly double[] points = new double[count * prior.Dimension];
    private readonly double[] straightPoints = new double[count * prior.Dimension];
    private readonly double[] logLikelihoods = new double[count];
    private readonly double[] logPriors = new double[count];

    /// <summary>The mixture's log-density at each chain's point; NaN until it is needed.</summary>
    private readonly double[] logProposals = new double[count];

    private readonly double[] trials = new double[count * prior.Dimension];
    private readonly double[] straightTrials = new double[count * prior.Dimension];
    private readonly double[] trialLikelihoods = new double[count];
    private readonly double[] trialPriors = new double[count];

    private readonly (MoveKind Kind, double Length)[] moves = new (MoveKind, double)[count];
    private readonly MoveTuner tuner = new(prior.Dimension);
    private readonly List<double> inside = [];
    private List<double[]> pool = [];
    private Straightening straightening = new([], [], prior.Dimension);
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
        List<double[]> one = [];
        List<double[]> other = [];
        foreach (var pick in picks)
        {
            (pick % count < count / 2 ? one : other).Add(sample[pick].ToArray());
        }

        straightening = new Straightening(one, other, size);
        one = one.ConvertAll(point => Straight(point));
        other = other.ConvertAll(point => Straight(point));
        pool = [.. one, .. other];
        mixture = one.Count > 0 && other.Count > 0 ? StudentMixture.Fit(one, other) : null;

        // The sample lists every chain at each step, so even spacing through it would keep picking the same chains.
        var length = sample.Count / count;
        int IndexOf(int byChain) => (byChain % length * count) + (byChain / length);
        var ancestors = Particles.Resample([.. weights.Select((_, i) => weights[IndexOf(i)])], count, random);
        for (var chain = 0; chain < count; chain++)
        {
            var ancestor = IndexOf(ancestors[chain]);
            sample[ancestor].CopyTo(points.AsSpan(chain * size));
            straightening.Straighten(sample[ancestor], straightPoints.AsSpan(chain * size, size));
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
            straightening.Bend(straightTrials.AsSpan(chain * size, size), trials.AsSpan(chain * size, size));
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
        var straight = new double[size];
        for (var i = 0; i < pointCount; i++)
        {
            mixture.Draw(random, straight);
            straightening.Bend(straight, drawn.AsSpan(i * size, size));
        }

        Evaluate(drawn, new double[pointCount], values);
        double LogRatio(ReadOnlySpan<double> point, double value) =>
            value + prior.LogDensity(point) - mixture.LogDensity(Straight(point));
        var steps = values.Select(_ => random.Index(sample.Count));
        return BridgeSampling.LogConstant(
            [.. steps.Select(i => LogRatio(sample[i], sample.LogLikelihoods[i])).Where(double.IsFinite)
                .DefaultIfEmpty(double.NaN)],
            [.. values.Select((value, i) => LogRatio(drawn.AsSpan(i * size, size), value))]);
    }

    public void Tune() => tuner.Tune();

    private double[] Straight(ReadOnlySpan<double> point)
    {
        var straight = new double[size];
        straightening.Straighten(point, straight);
        return straight;
    }

    private void Propose(int chain)
    {
        var point = straightPoints.AsSpan(chain * size, size);
        var trial = straightTrials.AsSpan(chain * size, size);
        moves[chain] = tuner.Choose(random, mixture is not null);
        var (kind, length) = moves[chain];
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
            var one = pool[random.Index(pool.Count)];
            var other = pool[random.Index(pool.Count)];
            for (var i = 0; i < size; i++)
            {
                var noise = mixture is null ? NoiseShare * random.Normal() : 0;
                trial[i] = point[i] + (length * (one[i] - other[i] + noise));
            }
        }
    }

    private void Decide(int chain)
    {
        var point = straightPoints.AsSpan(chain * size, size);
        var trial = straightTrials.AsSpan(chain * size, size);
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
            trials.AsSpan(chain * size, size).CopyTo(points.AsSpan(chain * size));
            logLikelihoods[chain] = trialLikelihoods[chain];
            logPriors[chain] = logPrior;
            logProposals[chain] = logProposal;
        }
    }
}
