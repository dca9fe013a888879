using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// Finds the periodic R0 of one scenario: one over the weight of new infections at which rare infection neither grows
/// nor falls over a period. Growth rises with the weight, so there is one at most.
/// </summary>
internal sealed class WeightSearch(GrowthProgram program, FloquetExponent exponent)
{
    private const int MaxIterations = 150;

    // The root is accepted once a computed growth puts it within this many tolerances, and the secant then corrects it.
    private const double AcceptedTolerances = 100;

    // Growth is noise if it is within this many tolerances of zero, or of the growth at another weight.
    private const double NoiseTolerances = 10;

    // A secant gives the slope at the root if its ends are within this share of each other, but not too near.
    private const double MaxSecant = 0.05;
    private const double MinSecant = 1e-4;

    // Where R0 changes the growth in a period less than this, rounding leaves too few of its digits.
    private const double MinSlope = 1e-7;

    // Far from the root, growth is needed only to this share of itself.
    private const double RoughShare = 0.01;

    // How far one step may raise the weight, and how far it lowers it where the secant points below zero.
    private const double MaxFactor = 1e3;
    private const double BlindFactor = 0.1;

    // If so many of the longest steps in a row raise neither growth nor gain, new infections lead to no others.
    private const int IdleStepsForZero = 4;

    private readonly double tolerance = program.Tolerance;
    private double below;
    private double above = double.PositiveInfinity;
    private double lastStep = double.PositiveInfinity;
    private double stepBeforeLast = double.PositiveInfinity;

    public double R0 { get; private set; } = double.NaN;

    public Failure Failure { get; private set; }

    public IEnumerable<Pass[]> Run(double weight)
    {
        Growth? previous = null;
        var slope = 0.0;
        var idleSteps = 0;
        var hasCheckedDecay = false;
        bool IsKnown(Growth growth) => growth.Error <= Math.Max(RoughShare * Math.Abs(growth.Value), tolerance * slope);
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            foreach (var passes in exponent.Find(program.Precise, weight, IsKnown))
            {
                yield return passes;
            }

            var growth = exponent.Growth;
            idleSteps = previous is { } last && IsIdle(last, growth) ? idleSteps + 1 : 0;
            if (exponent.Failure != Failure.None
                || growth.Gain <= 0
                || double.IsInfinity(growth.Value)
                || idleSteps == IdleStepsForZero)
            {
                Failure = DecayFailure();
                R0 = Failure == Failure.None ? 0 : double.NaN;
                yield break;
            }

            slope = previous is { } before ? Slope(before, growth) : growth.Gain;
            if (previous is { } other && Accept(other, growth, slope))
            {
                yield break;
            }

            var next = Next(growth, slope);
            if (!hasCheckedDecay && below == 0 && previous is not null && next <= BlindFactor * weight)
            {
                hasCheckedDecay = true;
                foreach (var passes in CheckDecay())
                {
                    yield return passes;
                }

                if (Failure != Failure.None)
                {
                    yield break;
                }
            }

            previous = growth;
            weight = next;
        }

        Failure = Failure.PeriodicR0NotFound;
    }

    /// <summary>Fails unless the infected die away when there are no new infections.</summary>
    public IEnumerable<Pass[]> CheckDecay()
    {
        foreach (var passes in exponent.Find(program.Precise, 0, growth => growth.HasKnownSign))
        {
            yield return passes;
        }

        Failure = DecayFailure();
    }

    private static bool IsIdle(Growth before, Growth after) => after.Value < 0
        && after.Weight >= MaxFactor * before.Weight
        && after.Gain < 2 * before.Gain
        && after.Value - before.Value < -2 * RoughShare * before.Value;

    private Failure DecayFailure() => exponent switch
    {
        { Failure: not Failure.None } => exponent.Failure,
        { Growth.Value: var value } when value < -NoiseTolerances * tolerance => Failure.None,
        { Growth.Value: var value } when value > NoiseTolerances * tolerance => Failure.UnstableTransitions,
        _ => Failure.SingularTransitions,
    };

    /// <summary>The rise in growth for a relative rise in the weight, or zero if it is lost in the noise.</summary>
    private double Slope(Growth before, Growth after)
    {
        var rise = after.Value - before.Value;
        var noise = before.Error + after.Error + (NoiseTolerances * tolerance * Math.Abs(after.Value));
        return Math.Abs(rise) > noise ? Math.Max(after.Weight * rise / (after.Weight - before.Weight), 0) : 0;
    }

    private bool Accept(Growth before, Growth after, double slope)
    {
        var best = Math.Abs(before.Value) < Math.Abs(after.Value) ? before : after;
        var isNear = Math.Abs(before.Weight - after.Weight) <= MaxSecant * after.Weight;
        if (!isNear || !(Math.Abs(best.Value) + best.Error < AcceptedTolerances * tolerance * slope))
        {
            return false;
        }

        Failure = slope < MinSlope ? Failure.PeriodicR0NotFound : Failure.None;
        R0 = slope < MinSlope ? double.NaN : 1 / (best.Weight - (after.Weight * best.Value / slope));
        return true;
    }

    // The secant, with bisection behind it as in Brent's method once the root is bracketed.
    private double Next(Growth growth, double slope)
    {
        var weight = growth.Weight;
        if (growth.Value < 0)
        {
            below = weight;
        }
        else
        {
            above = weight;
        }

        var change = -growth.Value / slope;
        if (Math.Abs(change) < AcceptedTolerances * tolerance)
        {
            return weight * (growth.Value < 0 ? 1 + MinSecant : 1 - MinSecant);
        }

        var next = weight * (change > -1 ? Math.Clamp(1 + change, 1 / MaxFactor, MaxFactor) : BlindFactor);
        if (below == 0 || double.IsInfinity(above))
        {
            return next;
        }

        if (!(next > below && next < above && Math.Abs(next - weight) < 0.5 * stepBeforeLast))
        {
            next = Math.Sqrt(below) * Math.Sqrt(above);
        }

        stepBeforeLast = lastStep;
        lastStep = Math.Abs(next - weight);
        return next;
    }
}
