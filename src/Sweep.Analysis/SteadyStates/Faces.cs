using Sweep.Analysis.Scenarios;
using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>
/// The sets of states that can stay empty while the others are occupied, such as one strain beside its rival. Every
/// non-negative steady state lies in such a face, and a search inside it cannot be drawn away by the empty states.
/// </summary>
internal static class Faces
{
    /// <summary>Takes out of a set of empty states each that the others would fill.</summary>
    /// <param name="equations">The system.</param>
    /// <param name="empty">The set, which is changed.</param>
    /// <param name="point">Gives the parameters.</param>
    /// <param name="scale">The size of the population.</param>
    public static void ReleaseFed(
        this SteadyStateEquations equations, Span<bool> empty, ReadOnlySpan<double> point, double scale)
    {
        Span<double> trial = stackalloc double[point.Length];
        point.CopyTo(trial);
        for (var before = 0; empty.Count(true) is var count and > 0 && count != before; before = count)
        {
            foreach (var size in Arbitrary.Scales)
            {
                for (var i = 0; i < empty.Length; i++)
                {
                    trial[i] = empty[i] ? 0 : size * scale * Arbitrary.Share(i);
                }

                equations.Evaluate(trial);
                for (var i = 0; i < empty.Length; i++)
                {
                    // The derivative by a parameter shows an inflow that is zero at this one value.
                    var byParameter = point.Length > empty.Length ? equations.RateRow(i)[^1] : 0;
                    var inflow = Math.Abs(equations.Rates[i]) + Math.Abs(byParameter);
                    empty[i] &= !(inflow > TermSizes.Rounding * equations.RateSizes[i]);
                }
            }
        }
    }

    /// <summary>Each subset of some states that can stay empty, the largest first. There may be very many.</summary>
    /// <param name="equations">The system.</param>
    /// <param name="candidates">The states that may be empty.</param>
    /// <param name="isInfected">Which states are infected.</param>
    /// <param name="point">Gives the parameters.</param>
    /// <param name="scale">The size of the population.</param>
    /// <param name="needs">
    /// For a state that only drains unless it is fed, the states that can feed it; otherwise null.
    /// </param>
    public static IEnumerable<bool[]> Within(
        SteadyStateEquations equations,
        bool[] candidates,
        bool[] isInfected,
        double[] point,
        double scale,
        int[]?[] needs)
    {
        bool[] Closed(IEnumerable<bool> marks)
        {
            bool[] empty = [.. marks];
            equations.ReleaseFed(empty, point, scale);
            return empty;
        }

        // No steady state has, say, recovered people and no infected, so such a face is no more than a smaller one.
        bool IsStarved(bool[] empty, int state) =>
            candidates[state] && !empty[state] && needs[state]?.All(source => empty[source]) == true;

        static bool Include(List<bool[]> sets, bool[] set)
        {
            var isNew = !sets.Exists(known => known.AsSpan().SequenceEqual(set));
            if (isNew)
            {
                sets.Add(set);
            }

            return isNew;
        }

        // A population whose rates are 0/0 without it has no steady state in which it is gone.
        equations.Evaluate([.. point.Select((value, i) => i >= candidates.Length ? value : candidates[i] ? 0 : scale)]);
        var rates = equations.Rates.ToArray();
        List<bool[]> found = [Closed(candidates.Select((may, i) => may && (isInfected[i] || !double.IsNaN(rates[i]))))];
        yield return found[0];
        var generators = new List<bool[]>();
        foreach (var state in Enumerable.Range(0, candidates.Length).Where(i => found[0][i]))
        {
            Include(generators, Closed(found[0].Select((isEmpty, i) => isEmpty && i != state)));
        }

        for (var next = 0; next < found.Count; next++)
        {
            foreach (var generator in generators)
            {
                var empty = Closed(found[next].Zip(generator, (a, b) => a && b));
                if (!Enumerable.Range(0, empty.Length).Any(state => IsStarved(empty, state)) && Include(found, empty))
                {
                    yield return found[^1];
                }
            }
        }
    }
}
