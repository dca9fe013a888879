namespace Sweep.Numerics.Continuation;

/// <summary>
/// Newton's method onto a curve, within a hyperplane. Lengths and directions are relative: each coordinate counts in
/// units of its own size plus its floor, and the largest counts. So units and orders of magnitude play no part.
/// </summary>
/// <param name="curve">The equations.</param>
/// <param name="floors">For each coordinate, the positive size below which it is as good as zero.</param>
/// <param name="slack">The error to put up with in equations that lose digits; 0 for those that do not.</param>
internal sealed class Corrector(ICurve curve, double[] floors, double slack = 0)
{
    /// <summary>
    /// A last correction this small leaves an error below rounding, since Newton's method squares it.
    /// </summary>
    public const double FullPrecision = 1e-10;

    /// <summary>A relative length that rounding alone can cause.</summary>
    public const double Rounding = 1e-14;

    private const int MaxIterations = 12;

    // A correction of more than twice the point itself has left the part of the curve that was aimed at.
    private const double MaxCorrection = 2;

    // A correction that shrinks by less than this has stalled.
    private const double MinContraction = 0.7;

    // Corrections that stall below this, and within a margin of the tolerance, are rounding and not divergence.
    private const double MaxNoise = 1e-8;
    private const double NoiseMargin = 100;

    // Across a kink the error is not squared, so the last correction must itself be negligible.
    public const double KinkTolerance = 1e-12;

    // The tangent is that of the point before the last correction. Folds are told by the sign of its last entry, so
    // that correction must be small beside the entry.
    public const double SlopeMargin = 0.01;

    public double[] Floors => floors;

    public double Slack => slack;

    public double ScaleOf(ReadOnlySpan<double> point, int coordinate) =>
        Math.Abs(point[coordinate]) + floors[coordinate];

    /// <summary>Moves a guess onto the curve at right angles to a direction, which the tangent then follows.</summary>
    public CurvePoint? Correct(ReadOnlySpan<double> guess, ReadOnlySpan<double> direction, double tolerance)
    {
        var n = floors.Length;
        Span<double> work = stackalloc double[4 * n];
        var scale = work[..n];
        var weight = work.Slice(n, n);
        var normal = work.Slice(2 * n, n);
        var correction = work.Slice(3 * n, n);
        var point = new double[n];
        var tangent = new double[n];
        for (var i = 0; i < n; i++)
        {
            point[i] = guess[i];
            scale[i] = ScaleOf(guess, i);
            weight[i] = 1 / scale[i];
            normal[i] = direction[i] * weight[i];
        }

        var enough = (curve.IsSmooth ? tolerance : Math.Min(tolerance, KinkTolerance)) + slack;
        var previous = double.PositiveInfinity;
        var drift = 0.0;
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            var orientation = curve.Linearize(point, normal, scale, correction, tangent);
            for (var i = 0; i < n; i++)
            {
                point[i] += correction[i];
            }

            var size = Length(correction, weight);
            drift += size;
            var hasStalled = iteration > 1 && size > MinContraction * previous;
            if (!(size < MaxCorrection) || (hasStalled && size > Math.Min(MaxNoise, NoiseMargin * tolerance) + slack))
            {
                return null;
            }

            if (size <= enough || hasStalled)
            {
                if (!Normalize(tangent, weight))
                {
                    return null;
                }

                if (hasStalled || size <= Rounding + slack + (SlopeMargin * Math.Abs(tangent[^1])))
                {
                    return new CurvePoint(point, tangent, orientation, drift);
                }
            }

            previous = size;
        }

        return null;
    }

    /// <summary>
    /// Corrects with one coordinate held. The tangent has the sign of <paramref name="heading"/> there.
    /// </summary>
    public CurvePoint? CorrectHolding(
        ReadOnlySpan<double> guess, int coordinate, double heading, double tolerance = FullPrecision)
    {
        Span<double> axis = stackalloc double[floors.Length];
        axis[coordinate] = heading < 0 ? -1 : 1;
        var found = Correct(guess, axis, tolerance);
        found?.Coordinates[coordinate] = guess[coordinate];
        return found;
    }

    /// <summary>The place at a relative length along a point's tangent.</summary>
    public double[] Extrapolate(CurvePoint from, double length) =>
        [.. from.Coordinates.Select((value, i) => value + (length * from.Tangent[i] * ScaleOf(from.Coordinates, i)))];

    /// <summary>The unit tangent that the equations have at a point, which need not be on the curve.</summary>
    public double[]? TangentAt(double[] point, double[] direction)
    {
        double[] scale = [.. point.Select((_, i) => ScaleOf(point, i))];
        var tangent = new double[point.Length];
        curve.Linearize(point, [.. direction.Zip(scale, (d, s) => d / s)], scale, new double[point.Length], tangent);
        return Normalize(tangent, Array.ConvertAll(scale, size => 1 / size)) ? tangent : null;
    }

    // The native maximum is much quicker, but what it does with NaN depends on the processor, so a sum watches for
    // that.
    private static double Length(ReadOnlySpan<double> vector, ReadOnlySpan<double> weight)
    {
        var length = 0.0;
        var sum = 0.0;
        for (var i = 0; i < vector.Length; i++)
        {
            length = double.MaxNative(length, Math.Abs(vector[i] * weight[i]));
            sum += vector[i];
        }

        return double.IsFinite(sum) ? length : double.NaN;
    }

    private static bool Normalize(Span<double> tangent, ReadOnlySpan<double> weight)
    {
        var length = Length(tangent, weight);
        var factor = 1 / length;
        for (var i = 0; i < tangent.Length; i++)
        {
            tangent[i] = tangent[i] * weight[i] * factor;
        }

        return length > 0;
    }
}
