using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.Optimization;

/// <summary>
/// How good a point is: first by how far it is from meeting a condition, and then by its cost (Deb, 2000).
/// </summary>
/// <param name="Violation">Zero where the condition holds, and infinite at a bad point.</param>
/// <param name="Cost">What is minimised.</param>
internal readonly record struct Merit(double Violation, double Cost)
{
    public static Merit Bad { get; } = new(double.PositiveInfinity, double.PositiveInfinity);

    public static Comparer<Merit> BestFirst { get; } =
        Comparer<Merit>.Create((a, b) => (a.Violation, a.Cost).CompareTo((b.Violation, b.Cost)));

    /// <summary>Whether both parts are within a share of those of another.</summary>
    public bool IsNear(Merit other, double share) =>
        Math.Abs(Violation - other.Violation) <= share * other.Violation
        && (other.Violation > 0 || Math.Abs(Cost - other.Cost) <= share * Math.Abs(other.Cost));
}

/// <summary>Gives the merit of each of some points of the unit cube, which stand one after another.</summary>
internal delegate void MeritFunction(ReadOnlySpan<double> points, Span<Merit> merits);

/// <summary>
/// Minimises over the unit cube with no derivatives, so kinks, jumps and conditions do no harm. Each trial point moves
/// towards one of the best and along the difference of two others, as in JADE (Zhang and Sanderson, 2009).
/// </summary>
internal sealed class DifferentialEvolution(MeritFunction function, int size, RandomStream random)
{
    /// <summary>Most coordinates move together, since the valleys of fitted models seldom follow an axis.</summary>
    private const double CrossoverChance = 0.95;

    private const double MinStride = 0.5, MaxStride = 1;
    private const double EliteShare = 0.25;

    /// <summary>A population has converged once its merits, or its points, are this close.</summary>
    private const double MeritTolerance = 1e-11, PointTolerance = 1e-10;

    /// <summary>A smaller gain may be an integrator's error, so it does not keep the search going.</summary>
    private const double MinProgress = 1e-9;

    private readonly int count = 8 * (3 + size);
    private readonly int maxGenerations = 1000 + (400 * size);
    private readonly int maxIdleGenerations = 100 + (20 * size);

    /// <summary>The best merit among the points that the last search began with.</summary>
    public Merit FirstBest { get; private set; }

    /// <summary>Searches from points around a centre. A radius of 1 spreads them over the whole cube.</summary>
    public (double[] Point, Merit Merit, bool IsConverged) Minimize(ReadOnlySpan<double> center, double radius)
    {
        var points = new double[count * size];
        center.CopyTo(points);
        for (var i = size; i < points.Length; i++)
        {
            var low = Math.Max(0, center[i % size] - radius);
            points[i] = low + (random.Uniform() * (Math.Min(1, center[i % size] + radius) - low));
        }

        var merits = new Merit[count];
        function(points, merits);
        var record = FirstBest = merits.Min(Merit.BestFirst);
        var trials = new double[points.Length];
        var trialMerits = new Merit[count];
        var idle = 0;
        for (var generation = 0; ; generation++)
        {
            int[] ranking = [.. Enumerable.Range(0, count).OrderBy(member => merits[member], Merit.BestFirst)];
            var best = merits[ranking[0]];
            idle++;
            if (best != record && !best.IsNear(record, MinProgress))
            {
                record = best;
                idle = 0;
            }

            var isDone =
                idle > maxIdleGenerations || merits[ranking[^1]].IsNear(best, MeritTolerance) || HasCollapsed(points);
            if (isDone || generation == maxGenerations)
            {
                return (points.AsSpan(ranking[0] * size, size).ToArray(), best, isDone);
            }

            for (var member = 0; member < count; member++)
            {
                Mutate(
                    points,
                    member,
                    ranking[random.Index((int)(EliteShare * count))],
                    trials.AsSpan(member * size, size));
            }

            function(trials, trialMerits);
            for (var member = 0; member < count; member++)
            {
                if (Merit.BestFirst.Compare(trialMerits[member], merits[member]) <= 0)
                {
                    merits[member] = trialMerits[member];
                    trials.AsSpan(member * size, size).CopyTo(points.AsSpan(member * size));
                }
            }
        }
    }

    private bool HasCollapsed(double[] points) =>
        points.Index().All(value => Math.Abs(value.Item - points[value.Index % size]) <= PointTolerance);

    private void Mutate(double[] points, int member, int elite, Span<double> trial)
    {
        var one = random.Index(count);
        var other = (one + 1 + random.Index(count - 1)) % count;
        var stride = MinStride + (random.Uniform() * (MaxStride - MinStride));
        var forced = random.Index(size);
        for (var i = 0; i < size; i++)
        {
            var own = points[(member * size) + i];
            var pull = points[(elite * size) + i] - own + points[(one * size) + i] - points[(other * size) + i];
            trial[i] = i == forced || random.Uniform() < CrossoverChance ? own + (stride * pull) : own;
            if (trial[i] is < 0 or > 1)
            {
                // Landing on the bound now and then finds a minimum that lies there exactly.
                const double LandingChance = 0.1;
                var bound = Math.Clamp(trial[i], 0, 1);
                trial[i] = random.Uniform() < LandingChance ? bound : (own + bound) / 2;
            }
        }
    }
}
