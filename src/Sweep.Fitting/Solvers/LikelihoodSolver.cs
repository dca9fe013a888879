using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Jobs;
using Sweep.Fitting.Posteriors;
using Sweep.Fitting.Profiles;
using Sweep.Fitting.Results;
using Sweep.Models.Text;

namespace Sweep.Fitting.Solvers;

/// <summary>The rounds of a fit by likelihood: starts, then the posterior, whose best draws are starts too, then profiles.</summary>
internal sealed class LikelihoodSolver(Rounds rounds, CancellationToken cancellation)
{
    /// <summary>Unless the user chose the starts, they double, up to so many times, until a few reach the best maximum.</summary>
    private const int StartsPerInput = 32, MaxFirstStarts = 512, MaxDoublings = 3, EnoughAtBest = 4;

    /// <summary>Points of the unit cube that are nearer than this are the same maximum.</summary>
    private const double SamePointDistance = 1e-3;

    private const int MaxRefined = 24, MaxTracedMaxima = 6, MaxRestarts = 10, MaxBranchRounds = 6;

    private readonly FitDefinition fit = rounds.Compiled.Fit;
    private readonly List<(double Cost, double[] Unit)> starts = [];
    private readonly List<(FitPoint Point, bool IsConverged)> refined = [];
    private readonly List<string> problems = [];

    private FitPoint Best => refined.MinBy(maximum => maximum.Point.Cost).Point;

    public Solution Solve()
    {
        Search();
        var posterior = fit.Posterior is null ? null : Sample();
        var fromDraws = Refine(posterior?.BestDraws ?? []);
        var solution = Profiled();
        for (var restarts = 0; Improvements(solution) is [_, ..] better; restarts++)
        {
            if (restarts == MaxRestarts)
            {
                problems.Add("the profiles kept finding higher maxima");
                break;
            }

            Refine(better);
            solution = Profiled();
        }

        var confirmations = solution.StartsAtBest + fromDraws.Count(point => point.Cost < Best.Cost + Profile.Negligible);
        if (confirmations < 2)
        {
            problems.Add($"{(solution.StartsAtBest == 0 ? "none" : "only 1")} of {Spelling.Count(starts.Count)} starts reached the "
                + "best maximum, so there may be a better one (narrow the bounds, or raise starts under [search])");
        }

        if (!refined.Exists(maximum => maximum.IsConverged && maximum.Point.Cost < Best.Cost + Trace.MinImprovement))
        {
            problems.Add("the search was still climbing when it had to stop");
        }

        var lost = solution.Profiles.Where(profile => profile.Traces.Any(trace => trace.End == TraceEnd.Lost));
        if (lost.Select(profile => fit.Names[profile.Quantity]).ToList() is [_, ..] names)
        {
            problems.Add($"the profile of {Note.List(names)} could not be followed, so the interval may be too narrow");
        }

        return solution with { Posterior = posterior, Problems = problems };
    }

    private static bool IsSamePoint(double[] one, double[] other) => one.Zip(other).All(pair => Math.Abs(pair.First - pair.Second) < SamePointDistance);

    /// <summary>Up to so many of the items, in order, leaving out each that is like an earlier one.</summary>
    private static List<T> Distinct<T>(IEnumerable<T> items, Func<T, T, bool> areAlike, int maxCount)
    {
        var kept = new List<T>();
        foreach (var item in items.TakeWhile(_ => kept.Count < maxCount).Where(item => !kept.Exists(other => areAlike(item, other))))
        {
            kept.Add(item);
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
            starts.AddRange(results.SelectMany(result => result.Chunk(1 + fit.Free.Count)).Select(start => (start[0], start[1..])));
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

    /// <summary>Samples the posterior, and once more with more chains if the populations disagree.</summary>
    private Posterior? Sample()
    {
        Posterior? Attempt(string stage, int chains)
        {
            var tasks = Enumerable.Range(0, Population.Count).Select(index => new double[] { index, chains });
            var populations = rounds.Run(stage, TaskKind.Population, [.. tasks]).ConvertAll(result => Population.Read(result, fit));
            return populations.Contains(null) ? null : new Posterior(fit, populations!);
        }

        var posterior = Attempt("Sampling", Population.Chains) is { PopulationsAgree: true } agreed
            ? agreed
            : Attempt("Sampling with more chains", Population.MaxChains);
        const int MinDraws = 100;
        if (posterior is null)
        {
            problems.Add("there is no posterior, because the data are impossible under nearly all values that the priors allow");
        }
        else if (!posterior.PopulationsAgree)
        {
            problems.Add($"the posterior's {Population.Count} populations disagree, with an effective sample size of "
                + $"{Spelling.Count(Math.Round(posterior.LeastEffectiveSize))} and an error of {Note.Rounded(posterior.EvidenceError, 2)} in the log "
                + "evidence (narrow the priors, or fix an input that the data do not decide)");
        }
        else if (fit.Posterior!.Draws < MinDraws)
        {
            problems.Add($"fewer than {MinDraws} draws cannot describe a posterior (raise draws under [posterior])");
        }

        return posterior;
    }

    /// <summary>Traces each profile from each maximum, and then from any point that shows a branch which was missed.</summary>
    private Solution Profiled()
    {
        var best = Best;
        var within = refined.Select(maximum => maximum.Point).Where(point => point.Cost < best.Cost + Trace.Level).OrderBy(point => point.Cost);
        var solution = new Solution(fit, best, starts.Count, CountAtBest(best.Cost))
        {
            Maxima = Distinct(within, (a, b) => IsSamePoint(a.Unit, b.Unit), int.MaxValue),
            Profiles = [.. fit.Names.Select((_, quantity) => new Profile(fit, quantity, best.Cost))],
        };
        var traced = solution.Profiles.Where(profile => fit.OutputAt(profile.Quantity) is not { Categories.Count: > 0 }
            && !double.IsNaN(best.Values[profile.Quantity])).ToList();
        var hills = Distinct(solution.Maxima, (a, b) => Math.Abs(a.Cost - b.Cost) < Trace.MinImprovement, MaxTracedMaxima);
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
                seeds.ForEach(seed => seed.Profile.Add(new Trace([new(seed.Profile.PositionOf(seed.Point), seed.Point)], TraceEnd.Limit)));
            }

            var plausible = solution.Plausible.ToList();
            seeds = [.. from profile in traced let point = profile.Uncovered(plausible) where point is not null select (profile, point)];
        }

        return solution;
    }

    private void AddTraces(List<(Profile Profile, FitPoint Point)> seeds, double bestCost)
    {
        var tasks = (
            from seed in seeds
            from direction in (int[])[-1, 1]
            select (seed.Profile, Numbers: (double[])[seed.Profile.Quantity, direction, bestCost, .. seed.Point.Unit])).ToList();
        foreach (var (task, result) in tasks.Zip(rounds.Run("Profiling", TaskKind.Trace, tasks.ConvertAll(task => task.Numbers))))
        {
            task.Profile.Add(Trace.Read(result, fit));
        }
    }
}
