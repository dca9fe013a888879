using Sweep.Fitting.Evaluation;
using Sweep.Numerics.Optimization;
using Sweep.Numerics.Sampling;

namespace Sweep.Fitting.Search;

/// <summary>Climbs to a maximum of the likelihood, from a random start or from a point near one.</summary>
internal sealed class LocalSearch(FitEvaluator evaluator)
{
    /// <summary>
    /// A start need only tell its maximum from others. The best are then refined well past the fourth decimal.
    /// </summary>
    private static readonly SearchLimits StartLimits = new(Tolerance: 1e-4, MaxSteps: 200);

    private static readonly SearchLimits FinalLimits = new(Tolerance: 1e-10, MaxSteps: 3000) { StartsNear = true };

    /// <summary>
    /// Starts take turns to be the best of so many random points. Choosing brings a start near the data, and not
    /// choosing keeps it from always falling into the widest basin.
    /// </summary>
    private static readonly int[] CandidateCounts = [16, 1, 64, 4];

    /// <summary>How often a start looks again if all its candidates were bad points.</summary>
    private const int MaxRedraws = 8;

    /// <summary>
    /// The neighbourhood that is searched without derivatives, where the likelihood has a kink or a jump.
    /// </summary>
    private const double RoughRadius = 1e-3;

    private readonly TrustRegion region = new(evaluator.Likelihood);
    private readonly int size = evaluator.Fit.Free.Count;

    public Optimum FromStart(long index)
    {
        var random = new RandomStream(Hashing.Bits(Hashing.Key(evaluator.Fit.Seed, "starts"), (ulong)index));
        var count = CandidateCounts[index % CandidateCounts.Length];
        for (var redraws = 0; ; redraws++, count = CandidateCounts.Max())
        {
            double[] candidates = [.. Enumerable.Range(0, count * size).Select(i => Draw(i % size, random))];
            var (best, cost) = evaluator.CostsAt(candidates).Index().MinBy(candidate => candidate.Item);
            if (double.IsFinite(cost) || redraws == MaxRedraws)
            {
                return region.Minimize(candidates.AsSpan(best * size, size), StartLimits);
            }
        }
    }

    public Optimum Refine(double[] start)
    {
        var optimum = region.Minimize(start, FinalLimits);
        if (optimum.IsConverged && !region.Last.IsRough)
        {
            return optimum;
        }

        var evolution =
            new DifferentialEvolution(Merits, size, new RandomStream(Hashing.Key(evaluator.Fit.Seed, "refine")));
        var (point, merit, isConverged) = evolution.Minimize(optimum.Point, RoughRadius);
        return new Optimum(point, merit.Cost, isConverged);
    }

    /// <summary>
    /// Bounds such as 0 and a million hide the small values from even draws, so some draws crowd towards the lower.
    /// </summary>
    private double Draw(int coordinate, RandomStream random)
    {
        const double WideRatio = 100, CrowdedShare = 0.3;
        var input = evaluator.Fit.Free[coordinate];
        var unit = random.Uniform();
        var cube = unit * unit * unit;
        var isWide = !input.IsLog && input.From >= 0 && input.To > WideRatio * input.From;
        return isWide && random.Uniform() < CrowdedShare ? cube * cube : unit;
    }

    private void Merits(ReadOnlySpan<double> points, Span<Merit> merits)
    {
        foreach (var (i, cost) in evaluator.CostsAt(points).Index())
        {
            merits[i] = double.IsFinite(cost) ? new Merit(0, cost) : Merit.Bad;
        }
    }
}
