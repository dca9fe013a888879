using Sweep.Numerics.LinearAlgebra;
using static Sweep.Numerics.Statistics.Spans;

namespace Sweep.Numerics.Optimization;

/// <summary>
/// A sum of squares at one point, with its gradient and Gauss–Newton curvature from finite differences. The point and
/// its neighbours are evaluated together, so that they share the lanes of a vector.
/// </summary>
internal sealed class Linearization(ISumOfSquares function)
{
    /// <summary>
    /// A difference is taken over a move that changes the residuals by about this share of their noise.
    /// </summary>
    private const double ForwardChange = 1e-3, CentralChange = 1e-2;

    /// <summary>Below the first, rounding spoils a difference. Beyond the second, curvature does.</summary>
    private const double MinSpacing = 1e-11, MaxSpacing = 1e-4;

    private const double FirstSpacing = 1e-6;

    /// <summary>Slopes on the two sides that differ by this share show a kink or a jump between them.</summary>
    private const double KinkShare = 0.3;

    /// <summary>A smaller change of the residuals may be an integrator's error, and so shows no kink.</summary>
    private const double NoiseFloor = 1e-4;

    private readonly int size = function.Dimension;
    private readonly int termCount = function.Residuals + function.Offsets;
    private readonly double[] points = new double[((2 * function.Dimension) + 1) * function.Dimension];
    private readonly double[] terms =
        new double[((2 * function.Dimension) + 1) * (function.Residuals + function.Offsets)];
    private readonly double[] weights = new double[function.Residuals + function.Offsets];

    public ReadOnlySpan<double> Point => points.AsSpan(0, size);

    public double Cost { get; private set; }

    public double[] Gradient { get; } = new double[function.Dimension];

    /// <summary>JᵀJ, where J has the derivatives of residuals and offsets alike.</summary>
    public double[] Curvature { get; } = new double[function.Dimension * function.Dimension];

    /// <summary>The move in each coordinate that suits differences near this point.</summary>
    public double[] Spacings { get; } = new double[function.Dimension];

    /// <summary>Whether a kink, a jump or a bad point lies right beside the point.</summary>
    public bool IsRough { get; private set; }

    /// <summary>Linearizes at a point where nothing is known yet of the function's scales.</summary>
    public void Start(ReadOnlySpan<double> point, bool isCentral)
    {
        const double MaxMisjudgement = 100;
        Array.Fill(Spacings, FirstSpacing);
        Compute(point, Spacings, isCentral);
        if (Spacings.Min() < FirstSpacing / MaxMisjudgement)
        {
            Compute(point, Spacings, isCentral);
        }
    }

    /// <summary>Linearizes, unless the cost is not below <paramref name="ceiling"/>.</summary>
    public void Compute(
        ReadOnlySpan<double> point, double[] spacings, bool isCentral, double ceiling = double.PositiveInfinity)
    {
        var count = 1 + (isCentral ? 2 * size : size);
        for (var i = 0; i < count; i++)
        {
            point.CopyTo(points.AsSpan(i * size));
        }

        for (var j = 0; j < size; j++)
        {
            var move = point[j] + spacings[j] <= 1 ? spacings[j] : -spacings[j];
            points[((1 + j) * size) + j] += move;
            if (isCentral)
            {
                points[((1 + size + j) * size) + j] += point[j] - move is >= 0 and <= 1 ? -move : 2 * move;
            }
        }

        function.Evaluate(points.AsSpan(0, count * size), terms.AsSpan(0, count * termCount));
        Cost = CostOf(0);
        if (Cost < ceiling)
        {
            Differentiate(isCentral);
        }
    }

    /// <summary>The Cholesky factor of the curvature, with some more added in every direction.</summary>
    public double[] FactorWith(double addedCurvature)
    {
        const double RoundingShare = 1e-12;
        double[] factor = [.. Curvature];
        for (var i = 0; i < size; i++)
        {
            factor[(i * size) + i] += addedCurvature + (RoundingShare * factor[(i * size) + i]);
        }

        if (!Cholesky.Factor(factor, size))
        {
            // Slopes beside a jump can overflow, and then say nothing.
            return [.. factor.Select((_, i) => i % (size + 1) == 0 ? Math.Sqrt(addedCurvature) : 0)];
        }

        return factor;
    }

    private Span<double> TermsOf(int point) => terms.AsSpan(point * termCount, termCount);

    private double CostOf(int point)
    {
        var residuals = TermsOf(point)[..function.Residuals];
        var cost = Dot(residuals, residuals) / 2;
        foreach (var offset in TermsOf(point)[function.Residuals..])
        {
            cost += offset;
        }

        return double.IsFinite(cost) ? cost : double.PositiveInfinity;
    }

    /// <summary>Turns the terms of each neighbour into a column of the Jacobian, in place.</summary>
    private void Differentiate(bool isCentral)
    {
        var residuals = TermsOf(0)[..function.Residuals];
        Array.Fill(weights, 1);
        residuals.CopyTo(weights);
        var noise = Math.Max(1, Math.Sqrt(Dot(residuals, residuals) / function.Residuals));
        IsRough = false;
        for (var j = 0; j < size; j++)
        {
            var steepness = isCentral ? TakeCentral(j) : TakeForward(j);
            var spacing = (isCentral ? CentralChange : ForwardChange) * noise / steepness;
            Spacings[j] = Math.Clamp(spacing, MinSpacing, MaxSpacing);
            Gradient[j] = Dot(TermsOf(1 + j), weights);
            for (var k = 0; k <= j; k++)
            {
                Curvature[(j * size) + k] = Curvature[(k * size) + j] = Dot(TermsOf(1 + j), TermsOf(1 + k));
            }
        }
    }

    private double MoveOf(int neighbour, int coordinate) =>
        points[(neighbour * size) + coordinate] - points[coordinate];

    /// <summary>
    /// Replaces a neighbour's terms by their slopes, and gives the length of those. It is infinite if they are bad.
    /// </summary>
    private double ToSlopes(int neighbour, int coordinate)
    {
        var slopes = TermsOf(neighbour);
        var center = TermsOf(0);
        var reciprocal = 1 / MoveOf(neighbour, coordinate);
        for (var i = 0; i < slopes.Length; i++)
        {
            slopes[i] = (slopes[i] - center[i]) * reciprocal;
        }

        return Math.Sqrt(Dot(slopes, slopes)) is var length && double.IsFinite(length)
            ? length
            : double.PositiveInfinity;
    }

    private double TakeForward(int coordinate)
    {
        var steepness = ToSlopes(1 + coordinate, coordinate);
        if (double.IsInfinity(steepness))
        {
            TermsOf(1 + coordinate).Clear();
        }

        return steepness;
    }

    private double TakeCentral(int coordinate)
    {
        var first = 1 + coordinate;
        var second = 1 + size + coordinate;
        var firstCost = CostOf(first);
        var secondCost = CostOf(second);
        var firstMove = MoveOf(first, coordinate);
        var secondMove = MoveOf(second, coordinate);
        var firstLength = ToSlopes(first, coordinate);
        var secondLength = ToSlopes(second, coordinate);
        var slopes = TermsOf(first);
        var others = TermsOf(second);
        var longest = Math.Max(firstLength, secondLength);
        var squaredGap = (firstLength * firstLength) + (secondLength * secondLength) - (2 * Dot(slopes, others));
        var isSmooth =
            squaredGap <= KinkShare * KinkShare * longest * longest || longest * Math.Abs(firstMove) < NoiseFloor;
        if (isSmooth && double.IsFinite(longest))
        {
            // The slope at the point of the parabola through all three.
            var share = secondMove / (secondMove - firstMove);
            for (var i = 0; i < slopes.Length; i++)
            {
                slopes[i] = (share * slopes[i]) + ((1 - share) * others[i]);
            }

            return longest;
        }

        // Beside a kink only the side that leads down counts. If neither does, the coordinate stays where it is.
        IsRough = true;
        if (Math.Min(firstCost, secondCost) >= Cost
            || double.IsInfinity(secondCost < firstCost ? secondLength : firstLength))
        {
            slopes.Clear();
        }
        else if (secondCost < firstCost)
        {
            others.CopyTo(slopes);
        }

        return Math.Min(firstLength, secondLength);
    }
}
