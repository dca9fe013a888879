namespace Sweep.Numerics.Continuation;

/// <summary>
/// Pseudo-arclength continuation (Keller, 1977) in the relative lengths of a <see cref="Corrector"/>. A step of length
/// h multiplies or divides the fastest coordinate by 1 + h.
/// </summary>
internal sealed class CurveTracer(Corrector corrector)
{
    private const double MinStep = 1e-10;
    private const double MinTolerance = 1e-12;
    private const double CornerStep = 1e-6;
    private const double CrossingStep = 1e-5;
    private const double MaxDrift = 0.15;
    private const double MaxTurn = 0.4;

    private readonly int last = corrector.Floors.Length - 1;
    private readonly double[] direction = new double[corrector.Floors.Length];
    private double[] trial = new double[corrector.Floors.Length];
    private double[] trialTangent = new double[corrector.Floors.Length];
    private double step;
    private bool orientation;

    public double[] Point { get; private set; } = new double[corrector.Floors.Length];

    public double[] Tangent { get; private set; } = new double[corrector.Floors.Length];

    /// <summary>The point before the last step, until the next one is tried.</summary>
    public ReadOnlySpan<double> Previous => trial;

    public ReadOnlySpan<double> PreviousTangent => trialTangent;

    /// <summary>Whether the last step left a kink of the curve, which then lies at <see cref="Previous"/>.</summary>
    public bool TurnedCorner { get; private set; }

    /// <summary>Whether the last step tried to land on a bound. If it stopped short, the equations may be singular there.</summary>
    public bool AimedAtBound { get; private set; }

    /// <summary>Starts from the corrector's last result.</summary>
    public void Start(ReadOnlySpan<double> point, ReadOnlySpan<double> tangent, double firstStep)
    {
        point.CopyTo(Point);
        tangent.CopyTo(Tangent);
        step = firstStep;
        orientation = corrector.Orientation;
    }

    /// <summary>Takes a step, and lands on a bound of the parameter rather than pass it. False if the curve is lost.</summary>
    public bool Advance(double maxStep, double tolerance, double lower, double upper)
    {
        AimedAtBound = false;
        for (step = Math.Min(step, maxStep); step >= MinStep; step *= 0.4)
        {
            var strain = TryStep(Math.Clamp(3e-3 * step, MinTolerance, tolerance), lower, upper);
            if (strain <= 1)
            {
                step *= Math.Min(3, 0.8 / strain);
                return Accept(turnedCorner: false);
            }
        }

        step = CornerStep;
        return TryCorner() && trial[last] >= lower && trial[last] <= upper && Accept(turnedCorner: true);
    }

    private static double Gap(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var gap = 0.0;
        for (var i = 0; i < a.Length; i++)
        {
            gap = double.MaxNative(gap, Math.Abs(a[i] - b[i]));
        }

        return gap;
    }

    private bool Accept(bool turnedCorner)
    {
        (Point, trial) = (trial, Point);
        (Tangent, trialTangent) = (trialTangent, Tangent);
        TurnedCorner = turnedCorner;
        orientation = corrector.Orientation;
        return true;
    }

    /// <summary>How much of what a step may bend this one took; above 1 it is refused.</summary>
    private double TryStep(double tolerance, double lower, double upper)
    {
        Predict(Tangent, step);
        var isInside = trial[last] > lower && trial[last] < upper;
        if (isInside && !corrector.Correct(trial, Tangent, trialTangent, tolerance))
        {
            return double.PositiveInfinity;
        }

        var drift = isInside ? corrector.Distance : 0;
        if (trial[last] <= lower || trial[last] >= upper)
        {
            AimedAtBound = true;
            var bound = trial[last] <= lower ? lower : upper;
            if (!isInside)
            {
                step = Math.Min(step, StepTo(bound));
                Predict(Tangent, step);
            }

            trial[last] = bound;
            if (!corrector.CorrectHolding(trial, last, bound == lower ? -1 : 1, trialTangent, tolerance))
            {
                return double.PositiveInfinity;
            }

            drift = corrector.Distance;
        }

        // Only a tiny, straight step may change the handedness: any other may have jumped to the far side of a hairpin.
        var turn = Gap(Tangent, trialTangent);
        if (corrector.Orientation != orientation && Math.Max(step, turn) > CrossingStep)
        {
            return double.PositiveInfinity;
        }

        var allowedDrift = (MaxDrift * Math.Min(step, 1)) + 1e-11;
        return Math.Max(Math.Max(drift / allowedDrift, turn / MaxTurn), Waver());
    }

    // Growth multiplies and decay divides, which is exact for the proportions and reciprocals that fill a branch's two ends.
    private void Predict(ReadOnlySpan<double> heading, double length)
    {
        for (var i = 0; i <= last; i++)
        {
            var change = length * heading[i];
            var move = change * corrector.ScaleOf(Point, i);
            trial[i] = Point[i] + (change * Point[i] < 0 ? move / (1 + Math.Abs(change)) : move);
        }
    }

    private double StepTo(double bound)
    {
        var change = (bound - Point[last]) / corrector.ScaleOf(Point, last);
        return Math.Abs((change * Point[last] < 0 ? change / (1 - Math.Abs(change)) : change) / Tangent[last]);
    }

    /// <summary>
    /// Folds can be far too shallow to bend the curve as a whole, so the parameter is judged against its own change:
    /// the cubic through its values and slopes at both ends must be nearly a parabola, and must not come near turning.
    /// </summary>
    private double Waver()
    {
        if (Math.Min(Math.Abs(Tangent[last]), Math.Abs(trialTangent[last])) > 0.5)
        {
            return 0;
        }

        var lead = 0;
        for (var i = 1; i < last; i++)
        {
            lead = Math.Abs(Tangent[i]) > Math.Abs(Tangent[lead]) ? i : lead;
        }

        var run = trial[lead] - Point[lead];
        var rise = trial[last] - Point[last];
        var start = run * Slope(Point, Tangent, lead);
        var end = run * Slope(trial, trialTangent, lead);
        var noise = (1e-11 + corrector.Slack) * corrector.ScaleOf(Point, last);
        var bulge = rise - (0.5 * (start + end));
        if (!(Math.Abs(bulge) > noise))
        {
            return 0;
        }

        // The cubic's slope at u in [0, 1] is start + (end − start)·u + 6·bulge·u·(1 − u).
        var extreme = 0.5 + ((end - start) / (12 * bulge));
        var slope = start + ((end - start) * extreme) + (6 * bulge * extreme * (1 - extreme));
        var dips = start * end > 0 && extreme is > 0 and < 1 && slope / (Math.Abs(start) < Math.Abs(end) ? start : end) < 0.5;
        return dips ? double.PositiveInfinity : Math.Sqrt(Math.Abs(bulge) / (0.1 * Math.Max(Math.Abs(start), Math.Abs(end))));
    }

    private double Slope(ReadOnlySpan<double> point, ReadOnlySpan<double> tangent, int lead) =>
        tangent[last] * corrector.ScaleOf(point, last) / (tangent[lead] * corrector.ScaleOf(point, lead));

    /// <summary>At a kink from min, max or if, takes the tangent from beyond it, in the sense that does not lead back.</summary>
    private bool TryCorner()
    {
        Predict(Tangent, CornerStep / 10);
        if (!corrector.TangentAt(trial, Tangent, direction))
        {
            return false;
        }

        for (var attempt = 0; attempt < 2; attempt++)
        {
            Predict(direction, CornerStep);
            if (corrector.Correct(trial, direction, trialTangent, MinTolerance)
                && corrector.Distance < MaxDrift * CornerStep
                && corrector.Orientation == orientation)
            {
                return true;
            }

            for (var i = 0; i <= last; i++)
            {
                direction[i] = -direction[i];
            }
        }

        return false;
    }
}
