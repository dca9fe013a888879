using System.Runtime.CompilerServices;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Numerics.Statistics;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>
/// A change of coordinates that straightens a sample's curved ridges, along which chains would otherwise creep. It
/// replaces some coordinates by what is left of them after a regression on others. The map is triangular, as those of
/// Parno and Marzouk (2018) are, and it keeps volumes, so every density has the same value in both coordinates.
/// </summary>
internal sealed class Straightening
{
    /// <summary>With more coordinates, a regression would have too many terms for a sample to decide.</summary>
    private const int MaxDimension = 16;

    /// <summary>A curve must leave less than this share of the variance that a plane leaves.</summary>
    private const double MaxVarianceShare = 0.8;

    /// <summary>Added to each term's mean square, so that terms which nearly repeat others do no harm.</summary>
    private const double Ridge = 1e-9;

    /// <summary>The curved terms level off beyond so many standard deviations, where no point guides them.</summary>
    private const double Reach = 2;

    private readonly int size;
    private readonly double[] means;
    private readonly double[] deviations;

    /// <summary>The two coordinates that each term depends on, which may be the same; −1 for the constant.</summary>
    private readonly List<(int First, int Second)> sources = [(-1, -1)];

    /// <summary>Each regression uses neither its own coordinate nor that of an earlier one.</summary>
    private readonly List<(int Coordinate, double[] Weights)> regressions = [];

    private readonly double[] terms;

    /// <summary>Fits the curves that hold in both of two independent samples. There may be none.</summary>
    public Straightening(List<double[]> one, List<double[]> other, int size)
    {
        this.size = size;
        List<double[]> all = [.. one, .. other];
        Moments[] moments = [.. Enumerable.Range(0, size).Select(i => Moments.Of([.. all.Select(point => point[i])]))];
        means = Array.ConvertAll(moments, column => column.Mean);
        deviations = Array.ConvertAll(moments, column => column.Deviation);
        if (size is > 1 and <= MaxDimension && Array.TrueForAll(deviations, deviation => deviation > 0))
        {
            ListTerms();
        }

        terms = new double[sources.Count];
        if (terms.Length > 1 && Math.Min(one.Count, other.Count) > terms.Length)
        {
            Regress(Products(one), Products(other));
        }
    }

    public void Straighten(ReadOnlySpan<double> point, Span<double> straight)
    {
        point.CopyTo(straight);
        foreach (var (coordinate, weights) in regressions)
        {
            straight[coordinate] -= Spans.Dot(weights, TermsAt(point));
        }
    }

    /// <summary>Undoes <see cref="Straighten"/>.</summary>
    public void Bend(ReadOnlySpan<double> straight, Span<double> point)
    {
        straight.CopyTo(point);
        for (var i = regressions.Count - 1; i >= 0; i--)
        {
            point[regressions[i].Coordinate] += Spans.Dot(regressions[i].Weights, TermsAt(point));
        }
    }

    /// <summary>The terms in the order of <see cref="TermsAt"/>.</summary>
    private void ListTerms()
    {
        for (var i = 0; i < size; i++)
        {
            sources.Add((i, i));
        }

        for (var i = 0; i < size; i++)
        {
            sources.Add((i, i));
            sources.Add((i, i));
            for (var j = 0; j <= i; j++)
            {
                sources.Add((i, j));
            }
        }
    }

    /// <summary>
    /// 1, then each coordinate in standard units, and then the curved terms: each coordinate levelled off, its cube,
    /// and its products. The result is good until the next call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] TermsAt(ReadOnlySpan<double> point)
    {
        Span<double> level = stackalloc double[size];
        terms[0] = 1;
        var next = 1 + size;
        for (var i = 0; i < size; i++)
        {
            var standard = (point[i] - means[i]) / deviations[i];
            level[i] = standard / Math.Sqrt(1 + (standard * standard / (Reach * Reach)));
            terms[1 + i] = standard;
            terms[next++] = level[i];
            terms[next++] = level[i] * level[i] * level[i];
            for (var j = 0; j <= i; j++)
            {
                terms[next++] = level[i] * level[j];
            }
        }

        return terms;
    }

    /// <summary>The sample's mean of the product of each two terms, which is all that a regression needs.</summary>
    private double[][] Products(List<double[]> points)
    {
        var columns = Array.ConvertAll(terms, _ => new double[points.Count]);
        for (var n = 0; n < points.Count; n++)
        {
            TermsAt(points[n]);
            for (var k = 0; k < terms.Length; k++)
            {
                columns[k][n] = terms[k];
            }
        }

        var products = Array.ConvertAll(terms, _ => new double[terms.Length]);
        for (var k = 0; k < terms.Length; k++)
        {
            for (var l = 0; l <= k; l++)
            {
                products[k][l] = Spans.Dot(columns[k], columns[l]) / points.Count;
                products[l][k] = products[k][l];
            }
        }

        return products;
    }

    /// <summary>Takes next the coordinate that gains most from a curve in the rest, for as long as one gains.</summary>
    private void Regress(double[][] one, double[][] other)
    {
        double[][] both = [.. one.Zip(other, (a, b) => a.Zip(b, (x, y) => (x + y) / 2).ToArray())];
        var left = Enumerable.Range(0, size).ToList();
        while (left.Count > 1)
        {
            var best = -1;
            var leastShare = MaxVarianceShare;
            foreach (var coordinate in left)
            {
                var curve = TermsWithout(coordinate, left);
                var plane = Array.FindAll(curve, term => term <= size);
                var share = CrossValidate(one, other, coordinate, curve) / CrossValidate(one, other, coordinate, plane);
                if (share < leastShare)
                {
                    best = coordinate;
                    leastShare = share;
                }
            }

            if (best < 0)
            {
                return;
            }

            var weights = Solve(both, best, TermsWithout(best, left));
            regressions.Add((best, Array.ConvertAll(weights, weight => weight * deviations[best])));
            left.Remove(best);
        }
    }

    private int[] TermsWithout(int coordinate, List<int> left)
    {
        bool IsAllowed(int source) => source < 0 || (source != coordinate && left.Contains(source));
        bool IsUsed(int term) => IsAllowed(sources[term].First) && IsAllowed(sources[term].Second);
        return [.. Enumerable.Range(0, terms.Length).Where(IsUsed)];
    }

    /// <summary>The squared error that each sample's regression makes in the other.</summary>
    private double CrossValidate(double[][] one, double[][] other, int coordinate, int[] used)
    {
        double Error(double[][] training, double[][] heldOut)
        {
            var weights = Solve(training, coordinate, used);
            weights[1 + coordinate] = -1;
            return Ridge + Math.Abs(Spans.Dot(weights, Array.ConvertAll(heldOut, row => Spans.Dot(row, weights))));
        }

        return Error(one, other) + Error(other, one);
    }

    /// <summary>The least-squares weight of every term, which is 0 for one that is not used.</summary>
    private double[] Solve(double[][] products, int coordinate, int[] used)
    {
        var factor = new double[used.Length * used.Length];
        var solution = new double[used.Length];
        for (var k = 0; k < used.Length; k++)
        {
            var row = products[used[k]];
            solution[k] = row[1 + coordinate];
            for (var l = 0; l <= k; l++)
            {
                factor[(k * used.Length) + l] = row[used[l]] + (k == l ? Ridge : 0);
            }
        }

        var weights = new double[terms.Length];
        if (Cholesky.Factor(factor, used.Length))
        {
            Cholesky.Solve(factor, solution);
            for (var k = 0; k < used.Length; k++)
            {
                weights[used[k]] = solution[k];
            }
        }

        return weights;
    }
}
