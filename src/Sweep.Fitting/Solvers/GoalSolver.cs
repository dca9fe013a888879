using Sweep.Fitting.Definition;
using Sweep.Fitting.Jobs;
using Sweep.Fitting.Results;
using Sweep.Fitting.Search;
using Sweep.Models.Text;
using Sweep.Numerics.Optimization;

namespace Sweep.Fitting.Solvers;

/// <summary>The rounds of <c>minimize</c>. Each start is a whole population, so a few serve.</summary>
internal static class GoalSolver
{
    private const int FirstStarts = 8, MaxStarts = 64, EnoughAtBest = 3;

    /// <summary>
    /// Two minima are the same if they differ by this share of their value, or that share of what the search gained.
    /// </summary>
    private const double ValueTolerance = 1e-4, GainTolerance = 1e-5;

    public static Solution Solve(Rounds rounds, CancellationToken cancellation)
    {
        var fit = rounds.Compiled.Fit;
        var optima = new List<GoalOptimum>();
        for (var wanted = fit.Starts ?? FirstStarts; ; wanted *= 2)
        {
            var tasks = Enumerable.Range(optima.Count, wanted - optima.Count).Select(index => new double[] { index });
            optima.AddRange(
                rounds.Run("Searching", TaskKind.Goal, [.. tasks]).Select(result => GoalOptimum.Read(result, fit)));
            var best = optima.MinBy(optimum => optimum.Merit, Merit.BestFirst)!;
            if (best.Merit == Merit.Bad)
            {
                throw HopelessFit.Explain(rounds.Compiled, cancellation);
            }

            var gain = optima.Min(optimum => Math.Abs(optimum.FirstCost - best.Point.Cost));
            var tolerance =
                (ValueTolerance * Math.Abs(best.Point.Cost)) + (double.IsFinite(gain) ? GainTolerance * gain : 0);
            var atBest =
                optima.FindAll(optimum => optimum.Violation == 0 && optimum.Point.Cost <= best.Point.Cost + tolerance);
            if (fit.Starts is not null || atBest.Count >= EnoughAtBest || wanted >= MaxStarts || best.Violation > 0)
            {
                return new Solution(fit, best.Point, optima.Count, atBest.Count)
                {
                    Problems = ProblemOf(fit.Goal!, atBest, optima.Count) is { } problem ? [problem] : [],
                };
            }
        }
    }

    private static string? ProblemOf(Goal goal, List<GoalOptimum> atBest, int starts) => atBest switch
    {
        [] => $"no values within the bounds were found to meet {Spelling.Quote(goal.Condition!.Name)}, and those "
            + "given are the nearest to it",
        [_] => $"only 1 of {Spelling.Count(starts)} starts reached the least value, so there may be a lower one "
            + "(narrow the bounds, or raise starts under [search])",
        _ when !atBest.Exists(optimum => optimum.IsConverged) =>
            "the value was still falling when the search reached its limit of steps",
        _ => null,
    };
}
