using Sweep.Numerics.Roots;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Finds where R0 = 1 as one input moves. It walks outward from the present value on both sides, in steps that widen
/// with the distance, and looks closer at each change of sign, each turn towards 1 and each edge of where R0 is
/// defined.
/// </summary>
internal sealed class ThresholdSearch(int infectedStates)
{
    /// <summary>R0 is 1 if it is within its own rounding of it.</summary>
    public const double Rounding = 1e-14;

    // The walk covers this factor either way from the present value, and cuts a finite range into this many parts.
    public const double Reach = 1e30;
    public const int MinParts = 16;
    private const int MaxRefinements = 200;
    private const int EdgeBisections = 40;

    // Beyond this each R0 is dear and there are often thousands of parameters, so the walk takes longer steps.
    private const int MaxStatesForShortSteps = 48;
    private const int LongStep = 4;
    private const double MaxLongStep = 1e9;

    // A root is refined until R0 or the input has no more digits.
    public const double MinGap = 3e-16;
    public const double MinWidth = 1e-15;

    // A change of sign that leaves a wider gap than this is a jump over 1.
    private const double MaxGap = 1e-6;

    // A turn is followed if 1 is within this multiple of its depth. Its tip is flat, so it is known to half the digits.
    public const double TurnReach = 20;
    private const double TipWidth = 1e-9;

    /// <summary>The factor of a step, up to each ratio to the present value.</summary>
    public static readonly (double Ratio, double Factor)[] Strides =
        [(30, 1.5), (1e3, 2.5), (1e12, 10), (double.PositiveInfinity, 1e3)];

    private readonly bool takesLongSteps = infectedStates > MaxStatesForShortSteps;
    private readonly List<double> roots = [];
    private Func<double, double> r0At = _ => double.NaN;
    private double present;
    private double scale;
    private double maxStep;
    private double nearest;

    public static bool IsOne(double r0) => Math.Abs(r0 - 1) <= Rounding;

    /// <summary>The root nearest to a value, at which R0 is known; NaN if there is none in the range.</summary>
    public double Nearest(Func<double, double> function, double value, double r0, double minimum, double maximum)
    {
        r0At = function;
        Scan(new Sample(value, r0 - 1), minimum, maximum, stopAtNearest: true);
        return nearest;
    }

    public double[] All(Func<double, double> function, double value, double minimum, double maximum)
    {
        r0At = function;
        Scan(At(value), minimum, maximum, stopAtNearest: false);
        return [.. roots.Order()];
    }

    private void Scan(Sample known, double minimum, double maximum, bool stopAtNearest)
    {
        nearest = double.NaN;
        roots.Clear();
        present = Math.Clamp(known.At, minimum, maximum);
        maxStep = (maximum - minimum) / (takesLongSteps ? LongStep : MinParts);
        scale = present != 0 ? Math.Abs(present) : double.IsFinite(maxStep) && maxStep > 0 ? maxStep : 1;
        var centre = present == known.At ? known : At(present);
        if (IsOne(centre.Gap + 1))
        {
            Add(present);
            centre = centre with { Gap = 0 };
        }

        var down = new Side(-1, Math.Max(minimum, -Reach * scale), minimum, centre);
        var up = new Side(1, Math.Min(maximum, Reach * scale), maximum, centre);
        bool IsOpen(in Side side) =>
            side.Position != side.End && !(stopAtNearest && Distance(side.Previous.At) >= Distance(nearest));
        while (IsOpen(down) || IsOpen(up))
        {
            if (!IsOpen(down) || (IsOpen(up) && Distance(up.Position) <= Distance(down.Position)))
            {
                Extend(ref up, down);
            }
            else
            {
                Extend(ref down, up);
            }
        }
    }

    private void Extend(ref Side side, in Side other)
    {
        var hasSign = side.Last.At == side.Position && !double.IsNaN(side.Last.Gap);
        side.Position = side.Direction * Math.Min(Beyond(side.Direction * side.Position), side.Direction * side.End);

        // The last sample was all but zero. If R0 was not 1 there, only a jump could make it so at zero itself.
        if (side.Position == 0 && hasSign)
        {
            return;
        }

        var next = At(side.Position);

        // An R0 that only tends to 1 is within rounding of it far out. A true crossing shows in the samples around it.
        if (IsOne(next.Gap + 1))
        {
            if (next.At == side.Limit)
            {
                Add(next.At);
            }

            return;
        }

        var isFirst = side.Last.At == present;
        Examine(side.Last, next);
        ExamineTurn(isFirst ? other.First : side.Previous, side.Last, next);
        if (isFirst)
        {
            side.First = next;
        }

        side.Previous = side.Last;
        side.Last = next;
    }

    // The next position upwards. The step is a factor that grows with the ratio to the present value.
    private double Beyond(double from)
    {
        var ratio = from == 0 ? Reach : Math.Max(Math.Abs(from) / scale, scale / Math.Abs(from));
        var stride = 0;
        while (stride + 1 < Strides.Length && ratio >= Strides[stride].Ratio)
        {
            stride++;
        }

        var factor = takesLongSteps ? Math.Min(LongStep * ratio, MaxLongStep) : Strides[stride].Factor;
        var next = from switch
        {
            0 => scale / Reach,
            > 0 => from * factor,
            _ => -from * Reach > scale ? from / factor : 0,
        };
        return Math.Max(Math.Min(next, from + maxStep), Math.BitIncrement(from));
    }

    private void Examine(Sample inside, Sample outside)
    {
        if (double.IsNaN(inside.Gap))
        {
            (inside, outside) = (outside, inside);
        }

        // R0 may cross 1 just before the edge of where it is defined.
        for (var step = 0; step < EdgeBisections && double.IsNaN(outside.Gap) && !double.IsNaN(inside.Gap)
            && (step > 0 || outside.At != 0); step++)
        {
            var middle = At((inside.At + outside.At) / 2);
            if (middle.Gap * inside.Gap >= 0)
            {
                inside = middle;
            }
            else
            {
                outside = middle;
            }
        }

        if (inside.Gap * outside.Gap < 0)
        {
            Locate(inside, outside);
        }
    }

    // Two crossings can hide between samples of one sign, so a turn that comes near 1 is followed to its tip.
    private void ExamineTurn(Sample a, Sample tip, Sample b)
    {
        var sign = tip.Gap < 0 ? -1 : 1;
        var riseA = sign * (a.Gap - tip.Gap);
        var riseB = sign * (b.Gap - tip.Gap);
        if (!(riseA > 0 && riseB >= 0 && tip.Gap != 0 && Math.Abs(tip.Gap) < TurnReach * (riseA + riseB)))
        {
            return;
        }

        var bracket = new MinimumBracket(a.At, tip.At, sign * tip.Gap, b.At);
        for (var step = 0; step < MaxRefinements && bracket.Width > TipWidth * Math.Abs(bracket.Best); step++)
        {
            var trial = At(bracket.Next);
            if (sign * trial.Gap < 0)
            {
                Locate(a, trial);
                Locate(trial, b);
                return;
            }

            bracket.Narrow(sign * trial.Gap);
        }

        if (IsOne(bracket.Least + 1))
        {
            Add(bracket.Best);
        }
    }

    private void Locate(Sample a, Sample b)
    {
        var bracket = new RootBracket(a.At, a.Gap, b.At, b.Gap);
        var best = Math.Abs(a.Gap) < Math.Abs(b.Gap) ? a : b;
        for (var step = 0; step < MaxRefinements && Math.Abs(best.Gap) > MinGap
            && bracket.Width > MinWidth * Math.Abs(best.At); step++)
        {
            var sample = At(bracket.Next);
            if (double.IsNaN(sample.Gap))
            {
                return;
            }

            if (Math.Abs(sample.Gap) <= Math.Abs(best.Gap))
            {
                best = sample;
            }

            bracket.Narrow(sample.Gap);
        }

        if (Math.Abs(best.Gap) < MaxGap)
        {
            Add(best.At);
        }
    }

    private void Add(double root)
    {
        roots.Add(root);
        if (!(Distance(root) >= Distance(nearest)))
        {
            nearest = root;
        }
    }

    private double Distance(double value) => Math.Abs(value - present);

    private Sample At(double value) => new(value, r0At(value) - 1);

    private readonly record struct Sample(double At, double Gap);

    private struct Side(int direction, double end, double limit, Sample centre)
    {
        public readonly int Direction = direction;
        public readonly double End = end;
        public readonly double Limit = limit;
        public double Position = centre.At;
        public Sample First = centre;
        public Sample Previous = centre;
        public Sample Last = centre;
    }
}
