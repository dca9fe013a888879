using Sweep.Numerics.Functions;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Numerics.Statistics;

/// <summary>A coefficient and its two-sided p-value, both NaN where it is undefined.</summary>
internal readonly record struct Correlation(double Coefficient, double P);

/// <summary>
/// PRCC: the correlation of an input's and an output's ranks, once the other inputs' ranks are regressed out of both.
/// </summary>
internal sealed class PartialRankCorrelation(IReadOnlyList<double[]> inputs)
{
    /// <summary>A residual variance this small is rounding: the other inputs explain the ranks entirely.</summary>
    private const double NoVariance = 1e-12;

    private RankedInputs? complete;

    /// <summary>One for each input, over the draws at which the output is not NaN.</summary>
    public Correlation[] With(double[] output)
    {
        var known = Array.FindAll(output, value => !double.IsNaN(value));
        var ranked = known.Length == output.Length
            ? complete ??= new RankedInputs(inputs)
            : new RankedInputs(
                [.. inputs.Select(input => input.Where((_, draw) => !double.IsNaN(output[draw])).ToArray())]);
        return ranked.Correlate(StandardRanks(known));
    }

    /// <summary>Average ranks, centred and scaled to length 1; all 0 for a constant.</summary>
    private static double[] StandardRanks(double[] values)
    {
        var sorted = values.ToArray();
        var places = Enumerable.Range(0, values.Length).ToArray();
        Array.Sort(sorted, places);
        var ranks = new double[values.Length];
        for (int start = 0, end = 1; end <= sorted.Length; end++)
        {
            if (end < sorted.Length && sorted[end] == sorted[start])
            {
                continue;
            }

            for (var rank = (start + end - values.Length) / 2.0; start < end; start++)
            {
                ranks[places[start]] = rank;
            }
        }

        var length = Math.Sqrt(Lu.Dot(ranks, ranks));
        return length > 0 ? Array.ConvertAll(ranks, rank => rank / length) : ranks;
    }

    private sealed class RankedInputs
    {
        private readonly double[][] ranks;
        private readonly double[] factors;
        private readonly int[] pivots;
        private readonly bool isRegular;

        public RankedInputs(IReadOnlyList<double[]> inputs)
        {
            ranks = [.. inputs.Select(StandardRanks)];
            var size = ranks.Length;
            factors = new double[size * size];
            pivots = new int[size];
            for (var row = 0; row < size; row++)
            {
                // A constant input is uncorrelated with the rest, and must not make the matrix singular.
                factors[(row * size) + row] = 1;
                for (var column = 0; column < row; column++)
                {
                    factors[(row * size) + column] = factors[(column * size) + row] = Lu.Dot(ranks[row], ranks[column]);
                }
            }

            isRegular = Lu.Factor(factors, size, pivots);
        }

        public Correlation[] Correlate(double[] output)
        {
            var result = new Correlation[ranks.Length];
            Array.Fill(result, new Correlation(double.NaN, double.NaN));
            var freedom = output.Length - ranks.Length - 1;
            if (!isRegular || freedom < 1 || Lu.Dot(output, output) == 0)
            {
                return result;
            }

            var plain = Array.ConvertAll(ranks, input => Lu.Dot(input, output));
            var coefficients = Solve(plain);
            var unexplained = 1 - Lu.Dot(plain, coefficients) is var rest and > NoVariance ? rest : 0;
            for (var input = 0; input < ranks.Length; input++)
            {
                var inflation =
                    Solve([.. Enumerable.Range(0, ranks.Length).Select(other => other == input ? 1.0 : 0)])[input];
                var own = coefficients[input] * coefficients[input] / inflation;
                if (own + unexplained > NoVariance && inflation is > 0 and < 1 / NoVariance
                    && Array.Exists(ranks[input], rank => rank != 0))
                {
                    // Student's t with this many degrees of freedom, as an incomplete beta function of 1 − r².
                    var p = SpecialFunctions.BetaRegularized(freedom / 2.0, 0.5, unexplained / (own + unexplained));
                    result[input] =
                        new Correlation(Math.CopySign(Math.Sqrt(own / (own + unexplained)), coefficients[input]), p);
                }
            }

            return result;
        }

        private double[] Solve(double[] right)
        {
            var solution = right.ToArray();
            Lu.Solve(factors, ranks.Length, pivots, solution);
            return solution;
        }
    }
}
