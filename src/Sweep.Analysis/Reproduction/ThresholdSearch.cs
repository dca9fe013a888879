using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Finds where R0 = 1 as one input moves. It walks outward from the present value on both sides, in steps that widen
/// with the distance, and looks closer at each change of sign, each turn towards 1 and each edge of where R0 is defined.
/// </summary>
internal sealed class ThresholdSearch(ReproductionSolver solver, int infectedStates)
{
    // The walk covers this factor either way from the present value.
    private const double Reach = 1e30;
    private const int Refinements = 200;

    // Beyond this each R0 is dear and there are often thousands of parameters, so the walk takes longer steps.
    private const int MostStatesForShortSteps = 48;

    private readonly double[] roots = new double[32];
    private int count;
    private int input;
    private double present;
    private double scale;
    private double longestStep;
    private double nearest;
    private bool isNegativeAtPresent;

    public static bool IsOne(double r0) => Math.Abs(r0 - 1) <= 1e-14;

    /// <summary>The solver must have solved at the present value.</summary>
    public double Nearest(int moved, double minimum, double maximum)
    {
        Scan(moved, minimum, maximum, stopAtNearest: true);
        return nearest;
    }

    public int All(int moved, double minimum, double maximum, Span<double> into)
    {
        solver.Solve();
        Scan(moved, minimum, maximum, stopAtNearest: false);
        var found = roots.AsSpan(0, Math.Min(count, into.Length));
        found.Sort();
        found.CopyTo(into);
        return found.Length;
    }

    private void Scan(int moved, double minimum, double maximum, bool stopAtNearest)
    {
        (input, count, nearest, isNegativeAtPresent) = (moved, 0, double.NaN, solver.HasNegativeInfections);
        present = Math.Clamp(solver.Inputs[input], minimum, maximum);
        longestStep = (maximum - minimum) / (infectedStates > MostStatesForShortSteps ? 4 : 16);
        scale = present != 0 ? Math.Abs(present) : double.IsFinite(longestStep) && longestStep > 0 ? longestStep : 1;
        var centre = present == solver.Inputs[input] ? new Sample(present, solver.R0 - 1) : At(present);
        if (IsOne(centre.Gap + 1))
        {
            Add(present);
            centre = centre with { Gap = 0 };
        }

        var down = new Side(-1, Math.Max(minimum, -Reach * scale), minimum, centre);
        var up = new Side(1, Math.Min(maximum, Reach * scale), maximum, centre);
        bool IsOpen(in Side side) => side.Position != side.End && !(stopAtNearest && Distance(side.Previous.At) >= Distance(nearest));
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
        side.Position = side.Direction * Math.Min(Beyond(side.Direction * side.Position), side.Direction * side.End);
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

        var before = side.Last.At != present ? side.Previous : other.First;
        Examine(side.Last, next);
        ExamineTurn(before, side.Last, next);
        (side.First, side.Previous, side.Last) = (side.Last.At == present ? next : side.First, side.Last, next);
    }

    // The next position upwards.
    private double Beyond(double from)
    {
        var ratio = from == 0 ? Reach : Math.Max(Math.Abs(from) / scale, scale / Math.Abs(from));
        var factor = infectedStates > MostStatesForShortSteps ? Math.Min(4 * ratio, 1e9) : ratio < 30 ? 1.5 : ratio < 1e3 ? 2.5 : ratio < 1e12 ? 10 : 1e3;
        var next = from == 0 ? scale / Reach : from > 0 ? from * factor : -from * Reach > scale ? from / factor : 0;
        return Math.Max(Math.Min(next, from + longestStep), Math.BitIncrement(from));
    }

    private void Examine(Sample a, Sample b)
    {
        if (double.IsNaN(a.Gap) != double.IsNaN(b.Gap) && (double.IsNaN(a.Gap) ? a : b).At != 0)
        {
            (a, b) = double.IsNaN(a.Gap) ? ApproachEdge(b, a) : ApproachEdge(a, b);
        }

        if (a.Gap * b.Gap < 0)
        {
            Locate(a, b);
        }
    }

    private (Sample, Sample) ApproachEdge(Sample inside, Sample outside)
    {
        for (var step = 0; step < 40; step++)
        {
            var middle = At((inside.At + outside.At) / 2);
            if (middle.Gap * inside.Gap < 0)
            {
                return (inside, middle);
            }

            (inside, outside) = double.IsNaN(middle.Gap) ? (inside, middle) : (middle, outside);
        }

        return (inside, outside);
    }

    // Two crossings can hide between samples of one sign, so a turn that comes near 1 is followed to its tip.
    private void ExamineTurn(Sample a, Sample tip, Sample b)
    {
        var sign = tip.Gap < 0 ? -1 : 1;
        var (riseA, riseB) = (sign * (a.Gap - tip.Gap), sign * (b.Gap - tip.Gap));
        if (!(riseA > 0 && riseB >= 0 && tip.Gap != 0 && Math.Abs(tip.Gap) < 20 * (riseA + riseB)))
        {
            return;
        }

        for (var step = 0; step < Refinements && Math.Abs(a.At - b.At) > 1e-9 * Math.Abs(tip.At); step++)
        {
            (a, b) = Math.Abs(a.At - tip.At) > Math.Abs(b.At - tip.At) ? (a, b) : (b, a);
            var trial = At(tip.At + (0.381966 * (a.At - tip.At)));
            if (sign * trial.Gap < 0)
            {
                Locate(a, trial);
                Locate(trial, tip);
                return;
            }

            (a, tip, b) = sign * trial.Gap < sign * tip.Gap ? (a, trial, tip) : (trial, tip, b);
        }

        if (IsOne(tip.Gap + 1))
        {
            Add(tip.At);
        }
    }

    private void Locate(Sample a, Sample b)
    {
        var bracket = new RootBracket(a.At, a.Gap, b.At, b.Gap);
        var best = Math.Abs(a.Gap) < Math.Abs(b.Gap) ? a : b;
        for (var step = 0; step < Refinements && Math.Abs(best.Gap) > 3e-16 && bracket.Width > 1e-15 * Math.Abs(best.At); step++)
        {
            var sample = At(bracket.Next);
            if (double.IsNaN(sample.Gap))
            {
                return;
            }

            best = Math.Abs(sample.Gap) <= Math.Abs(best.Gap) ? sample : best;
            bracket.Narrow(sample.Gap);
        }

        // R0 may jump over 1 without ever taking that value.
        if (Math.Abs(best.Gap) < 1e-6)
        {
            Add(best.At);
        }
    }

    private void Add(double root)
    {
        nearest = Distance(root) >= Distance(nearest) ? nearest : root;
        if (count < roots.Length)
        {
            roots[count++] = root;
        }
    }

    private double Distance(double value) => Math.Abs(value - present);

    // Where new infections turn negative their size can reach 1 again, but that is no threshold.
    private Sample At(double value)
    {
        var r0 = solver.R0At(input, value);
        return new Sample(value, solver.HasNegativeInfections && !isNegativeAtPresent ? double.NaN : r0 - 1);
    }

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
