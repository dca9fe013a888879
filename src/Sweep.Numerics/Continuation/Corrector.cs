namespace Sweep.Numerics.Continuation;

/// <summary>
/// Newton's method onto a curve, within a hyperplane. Lengths and directions are relative: each coordinate counts in
/// units of its own size plus its floor, and the largest counts. So units and orders of magnitude play no part.
/// </summary>
internal sealed class Corrector(int dimension)
{
    /// <summary>A last correction this small leaves an error below rounding.</summary>
    public const double FullPrecision = 1e-10;

    private const int MaxIterations = 12;

    // A correction that stops shrinking below this is rounding in an ill-conditioned system, not divergence.
    private const double Noise = 1e-8;

    private readonly double[] scale = new double[dimension];
    private readonly double[] weight = new double[dimension];
    private readonly double[] normal = new double[dimension];
    private readonly double[] correction = new double[dimension];
    private readonly double[] axis = new double[dimension];

    public ICurve? Curve { get; set; }

    /// <summary>For each coordinate, the positive size below which it is as good as zero.</summary>
    public double[] Floors { get; } = new double[dimension];

    /// <summary>The error to put up with in equations that lose digits; 0 for those that do not.</summary>
    public double Slack { get; set; }

    /// <summary>The summed length of the last run's corrections.</summary>
    public double Distance { get; private set; }

    /// <summary>The handedness of the last run's tangent. It changes only where another curve crosses this one.</summary>
    public bool Orientation { get; private set; }

    public double ScaleOf(ReadOnlySpan<double> point, int coordinate) => Math.Abs(point[coordinate]) + Floors[coordinate];

    /// <summary>Moves a point onto the curve at right angles to a direction, and gives the unit tangent on that side.</summary>
    public bool Correct(Span<double> point, ReadOnlySpan<double> direction, Span<double> tangent, double tolerance)
    {
        SetPlane(point, direction);
        Distance = 0;
        var enough = (Curve!.IsSmooth ? tolerance : Math.Min(tolerance, 1e-12)) + Slack;
        var previous = double.PositiveInfinity;
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            Orientation = Curve.Linearize(point, normal, scale, correction, tangent);
            var size = Apply(point);
            Distance += size;
            var isStuck = iteration > 1 && size > 0.7 * previous;
            if (!(size < 2) || (isStuck && size > Math.Min(Noise, 100 * tolerance) + Slack))
            {
                return false;
            }

            if (size <= enough || isStuck)
            {
                if (!Normalize(tangent))
                {
                    return false;
                }

                // The tangent is that of the point before this correction, and folds are told by its sign.
                if (isStuck || size <= 1e-14 + Slack + (0.01 * Math.Abs(tangent[^1])))
                {
                    return true;
                }
            }

            previous = size;
        }

        return false;
    }

    /// <summary>Corrects with one coordinate held. The tangent has the sign of <paramref name="heading"/> there.</summary>
    public bool CorrectHolding(Span<double> point, int coordinate, double heading, Span<double> tangent, double tolerance)
    {
        Array.Clear(axis);
        axis[coordinate] = heading < 0 ? -1 : 1;
        var held = point[coordinate];
        var converged = Correct(point, axis, tangent, tolerance);
        point[coordinate] = held;
        return converged;
    }

    /// <summary>The unit tangent that the equations have at a point, which need not be on the curve.</summary>
    public bool TangentAt(ReadOnlySpan<double> point, ReadOnlySpan<double> direction, Span<double> tangent)
    {
        SetPlane(point, direction);
        Curve!.Linearize(point, normal, scale, correction, tangent);
        return Normalize(tangent);
    }

    private void SetPlane(ReadOnlySpan<double> point, ReadOnlySpan<double> direction)
    {
        for (var i = 0; i < scale.Length; i++)
        {
            scale[i] = ScaleOf(point, i);
            weight[i] = 1 / scale[i];
            normal[i] = direction[i] * weight[i];
        }
    }

    // The native maximum is much quicker, but what it does with NaN depends on the processor, so a sum watches for that.
    private double Apply(Span<double> point)
    {
        var (size, sum) = (0.0, 0.0);
        for (var i = 0; i < correction.Length; i++)
        {
            point[i] += correction[i];
            size = double.MaxNative(size, Math.Abs(correction[i] * weight[i]));
            sum += correction[i];
        }

        return double.IsFinite(sum) ? size : double.NaN;
    }

    private bool Normalize(Span<double> tangent)
    {
        var (length, sum) = (0.0, 0.0);
        for (var i = 0; i < weight.Length; i++)
        {
            tangent[i] *= weight[i];
            length = double.MaxNative(length, Math.Abs(tangent[i]));
            sum += tangent[i];
        }

        var factor = 1 / length;
        for (var i = 0; i < weight.Length; i++)
        {
            tangent[i] *= factor;
        }

        return double.IsFinite(sum) && length > 0;
    }
}
