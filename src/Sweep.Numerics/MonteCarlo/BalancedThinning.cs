using Sweep.Numerics.LinearAlgebra;
using Sweep.Numerics.Statistics;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>
/// Keeps one of each pair of draws, always the one that makes up for what the earlier choices left out. The half that
/// is kept has nearly the means and quantiles of the whole, where a random half would add an error of its own.
/// </summary>
internal static class BalancedThinning
{
    private static readonly double[] Probabilities = [0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975];

    /// <summary>
    /// The indices of the draws that remain after halving them so many times. NaN counts as a low value.
    /// </summary>
    public static int[] Keep(IReadOnlyList<double[]> columns, int halvings)
    {
        int[] kept = [.. Enumerable.Range(0, columns[0].Length)];
        if (halvings == 0)
        {
            return kept;
        }

        var scales = columns.Select(ScaleOf).ToArray();
        var width = 1 + Probabilities.Length;
        for (; halvings > 0; halvings--)
        {
            var balance = new double[columns.Count * width];
            var difference = new double[balance.Length];
            int Choose(int[] pair)
            {
                for (var column = 0; column < columns.Count; column++)
                {
                    var one = columns[column][pair[0]];
                    var other = columns[column][pair[1]];
                    var (deviation, cuts) = scales[column];
                    difference[column * width] = (one - other) / deviation is var gap && double.IsFinite(gap) ? gap : 0;
                    for (var i = 0; i < cuts.Length; i++)
                    {
                        var crossings = (one > cuts[i] ? 1 : 0) - (other > cuts[i] ? 1 : 0);
                        difference[(column * width) + 1 + i] =
                            crossings / Math.Sqrt(Probabilities[i] * (1 - Probabilities[i]));
                    }
                }

                var sign = Lu.Dot(balance, difference) > 0 ? -1 : 1;
                for (var i = 0; i < balance.Length; i++)
                {
                    balance[i] += sign * difference[i];
                }

                return sign > 0 ? pair[0] : pair[1];
            }

            kept = [.. kept.Chunk(2).Where(pair => pair.Length == 2).Select(Choose)];
        }

        return kept;
    }

    private static (double Deviation, double[] Cuts) ScaleOf(double[] column)
    {
        double[] sorted = [.. column.Where(double.IsFinite).DefaultIfEmpty()];
        Array.Sort(sorted);
        var cuts = Array.ConvertAll(Probabilities, probability => sorted[(int)(probability * sorted.Length)]);
        return (Moments.Of(sorted).Deviation, cuts);
    }
}
