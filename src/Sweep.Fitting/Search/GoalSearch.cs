using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Numerics.Optimization;
using Sweep.Numerics.Sampling;

namespace Sweep.Fitting.Search;

/// <summary>Where one population's search for the least value of an output ended.</summary>
/// <param name="Point">The best point, whose cost is the output's value.</param>
/// <param name="Violation">How far it is from meeting the condition; 0 if it does.</param>
/// <param name="FirstCost">The least value that the population began with.</param>
/// <param name="IsConverged">Whether the population had stopped improving.</param>
internal sealed record GoalOptimum(FitPoint Point, double Violation, double FirstCost, bool IsConverged)
{
    public Merit Merit => new(Violation, Point.Cost);

    public static GoalOptimum Read(double[] numbers, FitDefinition fit) =>
        new(FitPoint.Read(numbers.AsSpan(3), fit), numbers[0], numbers[1], numbers[2] != 0);

    public double[] ToNumbers() => [Violation, FirstCost, IsConverged ? 1 : 0, .. Point.ToNumbers()];
}

/// <summary>
/// Searches for what <c>minimize</c> and <c>require</c> ask. Misfits and conditions have kinks, so it uses no
/// derivatives.
/// </summary>
internal static class GoalSearch
{
    public static GoalOptimum FromStart(FitEvaluator evaluator, long index)
    {
        var goal = evaluator.Fit.Goal!;
        var margin = goal.Condition is null ? null : Margin.Of(goal.Condition);
        void Merits(ReadOnlySpan<double> points, Span<Merit> merits)
        {
            var values = evaluator.ValuesAt(points);
            var margins = margin is null ? null : evaluator.Evaluate(margin, values);
            foreach (var (i, cost) in evaluator.Evaluate(goal.Objective, values).Index())
            {
                var violation = margins is null || margins[i] < 0 ? 0 : margins[i] + double.Epsilon;
                merits[i] = double.IsFinite(cost) && double.IsFinite(violation)
                    ? new Merit(violation, cost)
                    : Merit.Bad;
            }
        }

        var random = new RandomStream(Hashing.Bits(Hashing.Key(evaluator.Fit.Seed, "starts"), (ulong)index));
        var evolution = new DifferentialEvolution(Merits, evaluator.Fit.Free.Count, random);
        var (point, merit, isConverged) =
            evolution.Minimize([.. evaluator.Fit.Free.Select(_ => random.Uniform())], radius: 1);
        return new GoalOptimum(
            evaluator.PointAt(point, merit.Cost), merit.Violation, evolution.FirstBest.Cost, isConverged);
    }
}
