using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Jobs;
using Sweep.Fitting.Posteriors;
using Sweep.Fitting.Profiles;
using Sweep.Fitting.Results;
using Sweep.Models.Text;

namespace Sweep.Fitting.Solvers;

/// <summary>
/// The rounds of a fit by likelihood: starts, then profiles, and then the posterior, whose best draws are starts too.
/// </summary>
internal sealed class LikelihoodSolver(Rounds rounds, CancellationToken cancellation)
{
    /// <summary>
    /// Unless the user chose the starts, they double, up to so many times, until a few reach the best maximum.
    /// </summary>
    private const int StartsPerInput = 32, MaxFirstStarts = 512, MaxDoublings = 3, EnoughAtBest = 4;

    /// <summary>Points of the unit cube that are nearer than this are the same maximum.</summary>
    private const double SamePointDistance = 1e-3;

    private const int MaxRefined = 24, MaxTracedMaxima = 6, MaxRestarts = 10, MaxBranchRounds = 6;

    private readonly FitDefinition fit = rounds.Compiled.Fit;
    private readonly List<(double Cost, double[] Unit)> starts = [];
    private readonly List<(FitPoint Point, bool IsConverged)> refined = [];
    private int restarts;

    private FitPoint Best => refined.MinBy(maximum => maximum.Point.Cost).Point;

    public Solution Solve()
    {
        Search();
        var solution = Climb();
        Posterior? posterior = null;
        string? posteriorProblem = null;
        while (fit.Posterior is not null && posterior is null && posteriorProblem is null)
        {
            (posterior, posteriorProblem) = new PosteriorSolver(rounds, solution).Solve();
            Refine(posterior?.BestDraws ?? []);
            if (Best.Cost < solution.Best.Cost - Trace.MinImprovement && restarts++ < MaxRestarts)
            {
                // The draws found a higher maximum, which both the profiles and the posterior must start from.
                solution = Climb();
                posterior = null;
                posteriorProblem = null;
            }
        }

        List<string> problems = [];
        if (restarts > MaxRestarts)
        {
            problems.Add("the profiles kept finding higher maxima, so the best may not have been reached");
        }

        if (solution.StartsAtBest < 2)
        {
            var few = solution.StartsAtBest == 0 ? "none" : "only 1";
            problems.Add($"{few} of {Spelling.Count(starts.Count)} starts reached the best maximum, so there may be "
                + "a better one (narrow the bounds, or raise starts under [search])");
        }

        if (!refined.Exists(maximum => maximum.IsConverged && maximum.Point.Cost < Best.Cost + Trace.MinImprovement))
        {
            problems.Add("the likelihood was still rising when the search reached its limit of steps");
        }

        var lost = solution.Profiles.Where(profile => profile.Traces.Any(trace => trace.End == TraceEnd.Lost));
        if (lost.Select(profile => fit.Names[profile.Quantity]).ToList() is [_, ..] names)
        {
            problems.Add($"the profile of {Note.List(names)} could not be followed, so the interval may be too narrow");
        }

        if (posteriorProblem is not null)
        {
            problems.Add(posteriorProblem);
        }

        return solution with { Posterior = posterior, Problems = problems };
    }

    private static bool IsSamePoint(double[] one, double[] other) =>
        one.Zip(other).All(pair => Math.Abs(pair.First - pair.Second) < SamePointDistance);

    /// <summary>Up to so many of the items, in order, leaving out each that is like an earlier one.</summary>
    private static List<T> Distinct<T>(IEnumerable<T> items, Func<T, T, bool> areAlike, int maxCount)
    {
        var kept = new List<T>();
        foreach (var item in items)
        {
            if (kept.Count < maxCount && !kept.Exists(other => areAlike(item, other)))
            {
                kept.Add(item);
            }
        }

        return kept;
    }

    private static List<double[]> Improvements(Solution solution) =>
    [
        .. solution.Profiles.SelectMany(profile => profile.Traces).Where(trace => trace.End == TraceEnd.Better)
            .Select(trace => trace.Points[^1].Point.Unit),
    ];

    private int CountAtBest(double bestCost) => starts.Count(start => start.Cost < bestCost + Profile.Negligible);

    private void Search()
    {
        var wanted = fit.Starts ?? Math.Min(MaxFirstStarts, StartsPerInput * (1 + fit.Free.Count));
        for (var doublings = 0; ; doublings++, wanted *= 2)
        {
            var tasks = Enumerable.Range(starts.Count, wanted - starts.Count).Chunk(FitJob.StartsPerTask)
                .Select(chunk => new double[] { chunk[0], chunk.Length });
            var results = rounds.Run("Searching", TaskKind.Starts, [.. tasks]);
            starts.AddRange(
                results.SelectMany(result => result.Chunk(1 + fit.Free.Count)).Select(start => (start[0], start[1..])));
            var bestCost = starts.Min(start => start.Cost);
            if (!double.IsFinite(bestCost))
            {
                throw HopelessFit.Explain(rounds.Compiled, cancellation);
            }

            if (fit.Starts is not null || doublings == MaxDoublings || CountAtBest(bestCost) >= EnoughAtBest)
            {
                break;
            }
        }

        // A start may have stopped a little short, so those just outside the level are refined too.
        var ceiling = starts.Min(start => start.Cost) + (2 * Trace.Level);
        var promising = starts.Where(start => start.Cost < ceiling).OrderBy(start => start.Cost).ToList();
        var byHeight = Distinct(promising, (a, b) => Math.Abs(a.Cost - b.Cost) < Profile.Negligible, MaxRefined / 2);
        var seeds = Distinct(byHeight.Concat(promising).Select(start => start.Unit), IsSamePoint, MaxRefined);
        foreach (var (seed, maximum) in seeds.Zip(Refine(seeds)))
        {
            for (var i = 0; i < starts.Count; i++)
            {
                if (IsSamePoint(starts[i].Unit, seed) && starts[i].Cost < ceiling)
                {
                    starts[i] = starts[i] with { Cost = Math.Min(starts[i].Cost, maximum.Cost) };
                }
            }
        }
    }

    private List<FitPoint> Refine(IReadOnlyList<double[]> seeds)
    {
        var maxima = rounds.Run("Refining", TaskKind.Refine, seeds)
            .ConvertAll(result => (Point: FitPoint.Read(result.AsSpan(1), fit), IsConverged: result[0] != 0));
        refined.AddRange(maxima);
        return maxima.ConvertAll(maximum => maximum.Point);
    }

    /// <summary>Profiles the best maximum, and starts again from any higher one that a profile finds.</summary>
    private Solution Climb()
    {
        var solution = Profiled();
        while (Improvements(solution) is [_, ..] better && restarts++ < MaxRestarts)
        {
            Refine(better);
            solution = Profiled();
        }

        return solution;
    }

    /// <summary>
    /// Traces each profile from each maximum, and then from any point that shows a branch which was missed.
    /// </summary>
    private Solution Profiled()
    {
        var best = Best;
        var within = refined.Select(maximum => maximum.Point).Where(point => point.Cost < best.Cost + Trace.Level)
            .OrderBy(point => point.Cost);
        var solution = new Solution(fit, best, starts.Count, CountAtBest(best.Cost))
        {
            Maxima = Distinct(within, (a, b) => IsSamePoint(a.Unit, b.Unit), int.MaxValue),
            Profiles = [.. fit.Names.Select((_, quantity) => new Profile(fit, quantity, best.Cost))],
        };
        var traced = solution.Profiles.Where(profile => fit.OutputAt(profile.Quantity) is not { Categories.Count: > 0 }
            && !double.IsNaN(best.Values[profile.Quantity])).ToList();
        var hills =
            Distinct(solution.Maxima, (a, b) => Math.Abs(a.Cost - b.Cost) < Trace.MinImprovement, MaxTracedMaxima);
        var seeds = traced.SelectMany(profile => hills.Select(hill => (Profile: profile, Point: hill))).ToList();
        traced.RemoveAll(profile => fit.OutputAt(profile.Quantity) is { IsCondition: true });
        for (var round = 0; seeds.Count > 0 && Improvements(solution).Count == 0; round++)
        {
            if (round < MaxBranchRounds)
            {
                AddTraces(seeds, best.Cost);
            }
            else
            {
                // An output that moves in jumps has no branches to follow, and its interval is the span of its values.
                seeds.ForEach(seed => seed.Profile.Add(
                    new Trace([new(seed.Profile.PositionOf(seed.Point), seed.Point)], TraceEnd.Limit)));
            }

            var plausible = solution.Plausible.ToList();
            seeds =
            [
                .. from profile in traced
                   let point = profile.Uncovered(plausible)
                   where point is not null
                   select (profile, point),
            ];
        }

        return solution;
    }

    private void AddTraces(List<(Profile Profile, FitPoint Point)> seeds, double bestCost)
    {
        var sides = seeds.SelectMany(_ => (int[])[-1, 1], (seed, direction) => (seed, direction)).ToList();
        var tasks = sides.ConvertAll(
            side => (double[])[side.seed.Profile.Quantity, side.direction, bestCost, .. side.seed.Point.Unit]);
        foreach (var (side, result) in sides.Zip(rounds.Run("Profiling", TaskKind.Trace, tasks)))
        {
            side.seed.Profile.Add(Trace.Read(result, fit));
        }
    }
}
