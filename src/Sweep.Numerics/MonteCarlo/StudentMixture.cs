using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Sweep.Numerics.Functions;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>
/// A mixture of multivariate t distributions that is fitted to a sample, to propose points like it. Several parts
/// follow separate modes, skew and curved ridges, and their heavy tails reach what the sample missed.
/// </summary>
internal sealed class StudentMixture
{
    private const int Lanes = 4;
    private const int MaxParts = 8;
    private const int RoundsAfterSplit = 5, FinalRounds = 3;

    /// <summary>
    /// A further part must raise the mean log-density of points that it was not fitted to by this much.
    /// </summary>
    private const double MinGain = 0.01;

    /// <summary>One split may gain nothing and still prepare the next.</summary>
    private const int MaxFailedSplits = 2;

    private readonly int size;
    private readonly Part[] parts;
    private readonly double[] weights;

    /// <summary>
    /// The parts in fours, one in each lane. Each four has its heights, its means, and the rows of the triangular
    /// matrices that turn an offset from a mean into standard units. A height is a weight over a volume, up to a common
    /// factor.
    /// </summary>
    private readonly Vector256<double>[] table;

    private readonly double logCommonFactor;

    private StudentMixture(Part[] parts)
    {
        this.parts = parts;
        size = parts[0].Mean.Length;
        weights = Array.ConvertAll(parts, part => part.Weight);
        var total = weights.Sum();
        var logHeights = Array.ConvertAll(parts, part => Elementary.Log(part.Weight / total) - part.LogVolume);
        var top = logHeights.Max();
        logCommonFactor =
            top + SpecialFunctions.GammaLn((Freedom + size) / 2.0) - SpecialFunctions.GammaLn(Freedom / 2.0)
            - (size * Elementary.Log(Freedom * Math.PI) / 2);

        var length = 1 + size + (size * (size + 1) / 2);
        table = new Vector256<double>[(parts.Length + Lanes - 1) / Lanes * length];
        var cells = MemoryMarshal.Cast<Vector256<double>, double>(table.AsSpan());
        for (var k = 0; k < parts.Length; k++)
        {
            double[] numbers = [Elementary.Exp(logHeights[k] - top), .. parts[k].Mean, .. parts[k].InverseFactor()];
            for (var i = 0; i < length; i++)
            {
                cells[(((k / Lanes * length) + i) * Lanes) + (k % Lanes)] = numbers[i];
            }
        }
    }

    /// <summary>The degrees of freedom. They make the density a whole power, which needs no logarithm.</summary>
    private int Freedom => 8 + (size / 4 * 2) + (size % 2);

    /// <summary>Fits as many parts as two independent samples agree on. Null if they span too few dimensions.</summary>
    public static StudentMixture? Fit(List<double[]> training, List<double[]> heldOut)
    {
        List<double[]> all = [.. training, .. heldOut];
        if (Of([Part.Fit(training, Ones(training)) ?? Part.Fit(all, Ones(all))]) is not { } best)
        {
            return null;
        }

        var bestScore = best.Score(heldOut);
        var latest = best;
        for (var (splits, failed) = (1, 0); splits < MaxParts && failed < MaxFailedSplits; splits++)
        {
            latest = latest.Split(training).Refit(training, RoundsAfterSplit);
            var score = latest.Score(heldOut);
            failed++;
            if (score > bestScore + MinGain)
            {
                best = latest;
                bestScore = score;
                failed = 0;
            }
        }

        return best.Refit(all, FinalRounds);
    }

    public double LogDensity(ReadOnlySpan<double> point)
    {
        Span<double> densities = stackalloc double[MaxParts];
        return logCommonFactor + Elementary.Log(Densities(point, densities));
    }

    public void Draw(RandomStream random, Span<double> point)
    {
        var part = parts[Pick(weights, random)];
        part.Mean.CopyTo(point);
        part.AddNormal(Math.Sqrt(Freedom / (2 * random.Gamma(Freedom / 2.0))), random, point);
    }

    /// <summary>
    /// Moves a point part of the way to a fresh one, so that the mixture stays as it is. A t distribution is a normal
    /// one of random scale: this draws the part and the scale that the point may have come from, and then takes a
    /// Crank–Nicolson step (Cotter et al., 2013).
    /// </summary>
    /// <param name="point">The point.</param>
    /// <param name="length">From 0, which leaves the point where it is, to 1, which keeps nothing of it.</param>
    /// <param name="random">The source of chance.</param>
    /// <param name="moved">The new point.</param>
    public void Redraw(ReadOnlySpan<double> point, double length, RandomStream random, Span<double> moved)
    {
        Span<double> chances = stackalloc double[MaxParts];
        Densities(point, chances);
        var part = parts[Pick(chances[..parts.Length], random)];
        var kept = 1 - (length * length);
        for (var i = 0; i < size; i++)
        {
            moved[i] = part.Mean[i] + (kept * (point[i] - part.Mean[i]));
        }

        var variance = (Freedom + part.SquaredDistance(point)) / (2 * random.Gamma((Freedom + size) / 2.0));
        part.AddNormal(Math.Sqrt((1 - (kept * kept)) * variance), random, moved);
    }

    private static int Pick(ReadOnlySpan<double> chances, RandomStream random)
    {
        var total = 0.0;
        foreach (var chance in chances)
        {
            total += chance;
        }

        var chosen = 0;
        for (var left = random.Uniform() * total; chosen < chances.Length - 1 && left > chances[chosen]; chosen++)
        {
            left -= chances[chosen];
        }

        return chosen;
    }

    private static StudentMixture? Of(IEnumerable<Part?> parts) =>
        parts.OfType<Part>().ToArray() is [_, ..] fitted ? new(fitted) : null;

    private static double[] Ones(List<double[]> points) => [.. points.Select(_ => 1.0)];

    /// <summary>Finds each part's term of the density at a point, less the common factor. Gives their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Densities(ReadOnlySpan<double> point, Span<double> densities)
    {
        var freedom = Vector256.Create((double)Freedom);
        var total = Vector256<double>.Zero;
        var next = 0;
        for (var first = 0; first < parts.Length; first += Lanes)
        {
            var density = table[next++];
            var means = table.AsSpan(next, point.Length);
            next += point.Length;
            var squares = freedom;
            for (var i = 0; i < point.Length; i++)
            {
                var standard = Vector256<double>.Zero;
                for (var j = 0; j <= i; j++)
                {
                    standard += table[next++] * (Vector256.Create(point[j]) - means[j]);
                }

                squares += standard * standard;
            }

            var factor = freedom / squares;
            for (var power = (Freedom + size) / 2; power > 0; power >>= 1)
            {
                if ((power & 1) == 1)
                {
                    density *= factor;
                }

                factor *= factor;
            }

            density.CopyTo(densities[first..]);
            total += density;
        }

        return total[0] + total[1] + total[2] + total[3];
    }

    private double Score(List<double[]> points) => points.Average(point => LogDensity(point));

    /// <summary>For each part, the chance that each point came from it.</summary>
    private double[][] Memberships(List<double[]> points)
    {
        var memberships = Array.ConvertAll(parts, _ => new double[points.Count]);
        Span<double> densities = stackalloc double[MaxParts];
        for (var n = 0; n < points.Count; n++)
        {
            var total = Densities(points[n], densities) + double.Epsilon;
            for (var k = 0; k < parts.Length; k++)
            {
                memberships[k][n] = densities[k] / total;
            }
        }

        return memberships;
    }

    /// <summary>Rounds of expectation and maximisation. A part that is left with too few points is dropped.</summary>
    private StudentMixture Refit(List<double[]> points, int rounds)
    {
        var mixture = this;
        for (var round = 0; round < rounds; round++)
        {
            mixture = Of(mixture.Memberships(points).Select(chances => Part.Fit(points, chances))) ?? mixture;
        }

        return mixture;
    }

    /// <summary>
    /// Cuts in two the part whose points are least like normal ones, across the coordinate that shows it most.
    /// </summary>
    private StudentMixture Split(List<double[]> points)
    {
        var memberships = Memberships(points);
        var (worst, coordinate) = Enumerable.Range(0, parts.Length * size)
            .Select(index => Math.DivRem(index, size))
            .MaxBy(pair => JarqueBera(points, memberships[pair.Quotient], parts[pair.Quotient], pair.Remainder));
        bool IsAbove(int n) => points[n][coordinate] > parts[worst].Mean[coordinate];
        var upper = Part.Fit(points, [.. memberships[worst].Select((chance, n) => IsAbove(n) ? chance : 0)]);
        var lower = Part.Fit(points, [.. memberships[worst].Select((chance, n) => IsAbove(n) ? 0 : chance)]);
        return Of([.. parts.Where(part => part != parts[worst]), upper, lower]) ?? this;
    }

    private double JarqueBera(List<double[]> points, double[] chances, Part part, int coordinate)
    {
        var row = part.Factor.AsSpan(coordinate * size, coordinate + 1);
        var deviation = Math.Sqrt(Lu.Dot(row, row));
        var cubes = 0.0;
        var fourths = 0.0;
        for (var n = 0; n < points.Count; n++)
        {
            var z = (points[n][coordinate] - part.Mean[coordinate]) / deviation;
            cubes += chances[n] * z * z * z;
            fourths += chances[n] * z * z * z * z;
        }

        var skewness = cubes / part.Weight;
        var excessKurtosis = (fourths / part.Weight) - 3;
        return part.Weight * ((skewness * skewness) + (excessKurtosis * excessKurtosis / 4));
    }

    /// <summary>
    /// One t distribution, with the Cholesky factor of its scale, and the number of points behind it.
    /// </summary>
    private sealed class Part(double weight, double[] mean, double[] factor)
    {
        /// <summary>A covariance needs a few points for each dimension.</summary>
        private const int MinPointsPerDimension = 3;

        /// <summary>Widens each variance by this share, so that a narrow ridge still has some width.</summary>
        private const double RidgeShare = 1e-9;

        /// <summary>A point this unlikely to belong to a part changes nothing in it.</summary>
        private const double MinChance = 1e-4;

        public double Weight => weight;

        public double[] Mean => mean;

        public double[] Factor => factor;

        public double LogVolume =>
            Enumerable.Range(0, mean.Length).Sum(i => Elementary.Log(factor[(i * mean.Length) + i]));

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static Part? Fit(List<double[]> points, double[] chances)
        {
            var size = points.Count == 0 ? 0 : points[0].Length;
            var sums = new double[size];
            var products = new double[size * size];
            Span<double> offset = stackalloc double[size];
            double[]? anchor = null;
            var weight = 0.0;
            for (var n = 0; n < points.Count; n++)
            {
                if (chances[n] is not (> MinChance and var chance))
                {
                    continue;
                }

                // Moments about a point of the sample keep their digits.
                var point = points[n];
                anchor ??= point;
                weight += chance;
                for (var i = 0; i < size; i++)
                {
                    offset[i] = point[i] - anchor[i];
                    var weighted = chance * offset[i];
                    sums[i] += weighted;
                    var row = products.AsSpan(i * size, i + 1);
                    for (var j = 0; j < row.Length; j++)
                    {
                        row[j] += weighted * offset[j];
                    }
                }
            }

            if (anchor is null || weight < MinPointsPerDimension * (size + 1))
            {
                return null;
            }

            for (var i = 0; i < size; i++)
            {
                for (var j = 0; j <= i; j++)
                {
                    products[(i * size) + j] = (products[(i * size) + j] - (sums[i] * sums[j] / weight)) / weight;
                }

                products[(i * size) + i] *= 1 + RidgeShare;
            }

            for (var i = 0; i < size; i++)
            {
                sums[i] = anchor[i] + (sums[i] / weight);
            }

            return Cholesky.Factor(products, size) ? new Part(weight, mean: sums, products) : null;
        }

        /// <summary>The lower triangle of the factor's inverse, row after row.</summary>
        public double[] InverseFactor()
        {
            var inverse = new double[mean.Length * (mean.Length + 1) / 2];
            var column = new double[mean.Length];
            for (var j = 0; j < mean.Length; j++)
            {
                Array.Clear(column);
                column[j] = 1;
                Cholesky.SolveLower(factor, column);
                for (var i = j; i < mean.Length; i++)
                {
                    inverse[(i * (i + 1) / 2) + j] = column[i];
                }
            }

            return inverse;
        }

        public void AddNormal(double scale, RandomStream random, Span<double> point)
        {
            Span<double> normals = stackalloc double[mean.Length];
            for (var i = 0; i < mean.Length; i++)
            {
                normals[i] = random.Normal();
                point[i] += scale * Lu.Dot(factor.AsSpan(i * mean.Length, i + 1), normals);
            }
        }

        public double SquaredDistance(ReadOnlySpan<double> point)
        {
            Span<double> offset = stackalloc double[mean.Length];
            for (var i = 0; i < mean.Length; i++)
            {
                offset[i] = point[i] - mean[i];
            }

            Cholesky.SolveLower(factor, offset);
            return Lu.Dot(offset, offset);
        }
    }
}
