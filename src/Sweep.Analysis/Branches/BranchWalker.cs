using Sweep.Numerics.Continuation;
using Sweep.Numerics.LinearAlgebra;
using static Sweep.Analysis.Branches.ContinuationSettings;

namespace Sweep.Analysis.Branches;

/// <summary>
/// Follows one branch in one direction to its end, and records its folds and the invasions of absent states.
/// </summary>
internal sealed class BranchWalker
{
    private const int MaxSteps = 5000;

    // A branch that is joined where another ends starts on their crossing, and finds it within this fraction of a step.
    private const double AtStart = 1e-9;

    private readonly BranchSpace space;
    private readonly ContinuationSettings settings;
    private readonly Corrector corrector;
    private readonly bool[] absent;
    private readonly int n;
    private readonly List<Waypoint> points;
    private readonly double population;

    // The irreducible blocks of the absent states, and the growth of each at the newest point.
    private readonly List<bool[]> blocks = [];
    private double[] growths;
    private int folds;

    private BranchWalker(
        BranchSpace space, ContinuationSettings settings, Corrector corrector, bool[] absent, CurvePoint start)
    {
        this.space = space;
        this.settings = settings;
        this.corrector = corrector;
        this.absent = absent;
        n = absent.Length;
        points = new List<Waypoint>(capacity: 32) { new(start.Coordinates) };
        population = Math.Max(
            Lu.Largest(start.Coordinates.AsSpan(0, n)), Lu.Largest(corrector.Floors.AsSpan(0, n)) / settings.Start);
        if (absent.Contains(true))
        {
            space.Equations.Evaluate(start.Coordinates);
            blocks = JacobianBlock.Irreducible(space.Equations, absent);
        }

        growths = Growths(start.Coordinates);
    }

    /// <summary>The points from the start on, in the direction of its tangent, and how they end.</summary>
    public static (List<Waypoint> Points, BranchEnd End) Walk(
        BranchSpace space, ContinuationSettings settings, Corrector corrector, bool[] absent, CurvePoint start)
    {
        var walker = new BranchWalker(space, settings, corrector, absent, start);
        var end = walker.EndAt(start);
        while (end is null)
        {
            end = walker.Follow(ref start);
        }

        return (walker.points, end.Value);
    }

    // Null if the floors were lowered, so that the walk must go on with new relative lengths.
    private BranchEnd? Follow(ref CurvePoint here)
    {
        foreach (var step in new CurveTracer(corrector, settings.MaxStep, settings.Tolerance, space.Range).Follow(here))
        {
            here = step.To;
            if (FirstNegative(here) is var negative and >= 0)
            {
                return EndAtZero(step, negative);
            }

            if (points.Count > MaxSteps || !Record(step))
            {
                return BranchEnd.Lost;
            }

            if (HasClosed(step))
            {
                return BranchEnd.Closed;
            }

            if (step.AimedAtBound && ExtendToBound(here, EarlyExtension))
            {
                return BranchEnd.Reached;
            }

            if (EndAt(here) is { } end)
            {
                return end;
            }

            if (LowerFloors(here) && corrector.CorrectHolding(here.Coordinates, n, here.ParameterSlope) is { } rescaled)
            {
                here = rescaled;
                return null;
            }
        }

        return Escape(here, LostGrowth) ?? (ExtendToBound(here, MaxExtension) ? BranchEnd.Reached : BranchEnd.Lost);
    }

    // A state that falls as a power of the parameter never reaches zero, so it must keep its own digits. One that is
    // the rest of a total has none to keep.
    private bool LowerFloors(CurvePoint here)
    {
        var hasLowered = false;
        for (var i = 0; i < n && Math.Abs(here.ParameterSlope) > Driving; i++)
        {
            if (here.Coordinates[i] > 0
                && here.Coordinates[i] < corrector.Floors[i]
                && here.Tangent[i] < -Driving
                && space.Equations.System.Owned[i] < 0)
            {
                corrector.Floors[i] = StateFloor * here.Coordinates[i];
                hasLowered = true;
            }
        }

        return hasLowered;
    }

    private BranchEnd? EndAt(CurvePoint here)
    {
        if (Math.Abs(space.Range.Towards(here.ParameterSlope) - here.Parameter) <= AtBound * corrector.Floors[n])
        {
            ExtendToBound(here, double.PositiveInfinity);
            return BranchEnd.Reached;
        }

        if (Junction.Ahead(space, corrector, absent, here, population) is { } junction)
        {
            points.Add(new Waypoint(junction, WaypointKind.Junction));
            return BranchEnd.Reached;
        }

        return Escape(here, MaxGrowth) ?? (space.IsFar(here.Parameter) ? BranchEnd.Reached : null);
    }

    private bool ExtendToBound(CurvePoint here, double maxLength)
    {
        var bound = space.Range.Towards(here.ParameterSlope);
        var length = (bound - here.Parameter) / (here.ParameterSlope * corrector.ScaleOf(here.Coordinates, n));
        if (!(length > 0 && length < maxLength))
        {
            return false;
        }

        var end = corrector.Extrapolate(here, length);
        end[n] = bound;
        points.Add(new Waypoint(end));
        return true;
    }

    private BranchEnd? Escape(CurvePoint here, double growth)
    {
        var isOpen = double.IsInfinity(space.Range.Towards(here.ParameterSlope));
        if (Lu.Largest(here.Coordinates.AsSpan(0, n)) > growth * population)
        {
            return isOpen && Math.Abs(here.ParameterSlope) > Driving ? BranchEnd.Endless : BranchEnd.Unbounded;
        }

        return isOpen && Math.Abs(here.Parameter) > growth * corrector.Floors[n] / ParameterFloor
            ? BranchEnd.Endless
            : null;
    }

    private int FirstNegative(CurvePoint point)
    {
        for (var i = 0; i < n; i++)
        {
            if (point.Coordinates[i] < -Negative * corrector.Floors[i])
            {
                return i;
            }
        }

        return -1;
    }

    // A state that cannot stay at zero passes straight through it, and the rest of the branch has no meaning.
    private BranchEnd EndAtZero(CurveStep step, int state) =>
        step.From.Coordinates[state] <= 0
            || (Segment(step).FindLevel(state, 0) is { } end && Record(step with { To = end }))
            ? BranchEnd.Reached
            : BranchEnd.Lost;

    private CurveSegment Segment(CurveStep step) => new(corrector, step.From.Coordinates, step.To.Coordinates);

    private bool Record(CurveStep step)
    {
        var before = step.From.ParameterSlope;
        var after = step.To.ParameterSlope;
        if (before < 0 != after < 0 && Math.Abs(after - before) > Flat)
        {
            folds++;
            if (step.LeftKink)
            {
                points[^1] = points[^1] with { Kind = WaypointKind.Fold };
            }
            else if (!AddFold(step))
            {
                return false;
            }
        }

        return Add(new Waypoint(step.To.Coordinates));
    }

    private bool AddFold(CurveStep step)
    {
        var found = Segment(step).Find(
            static point => point.ParameterSlope,
            step.From.ParameterSlope,
            step.To.ParameterSlope,
            settings.FoldTolerance);
        return found is var (fold, _) && Add(new Waypoint(fold.Coordinates, WaypointKind.Fold));
    }

    private bool Add(Waypoint point)
    {
        var isFollowed = blocks.Count == 0 || AddInvasions(point.Coordinates);
        points.Add(point);
        return isFollowed;
    }

    private bool AddInvasions(double[] next)
    {
        var before = growths;
        growths = Growths(next);
        for (var k = 0; k < blocks.Count; k++)
        {
            if (before[k] > 0 != growths[k] > 0)
            {
                return LocateInvasions(before, next);
            }
        }

        return true;
    }

    private bool LocateInvasions(double[] before, double[] next)
    {
        var noise = TiedGrowth * Enumerable.Range(0, n).Max(i => Math.Abs(space.Equations.RateRow(i)[i]));
        var segment = new CurveSegment(corrector, points[^1].Coordinates, next);
        var found = new List<(double Fraction, Waypoint Point)>();
        bool ChangesSign(int k) => before[k] > 0 != growths[k] > 0 && Math.Abs(growths[k] - before[k]) > noise;
        foreach (var k in Enumerable.Range(0, blocks.Count).Where(ChangesSign))
        {
            var root = segment.Find(point => Growths(point.Coordinates)[k], before[k], growths[k]);
            if (root is not var (crossing, fraction))
            {
                return false;
            }

            var invasion = new Waypoint(crossing.Coordinates, WaypointKind.Invasion) { Invaders = blocks[k] };
            if (points is [{ Kind: WaypointKind.Regular }] && fraction < AtStart)
            {
                points[0] = invasion;
            }
            else
            {
                found.Add((fraction, invasion));
            }
        }

        points.AddRange(found.OrderBy(invasion => invasion.Fraction).Select(invasion => invasion.Point));
        return true;
    }

    private double[] Growths(double[] point)
    {
        if (blocks.Count == 0)
        {
            return [];
        }

        space.Equations.Evaluate(point);
        var values = new double[blocks.Count];
        for (var k = 0; k < values.Length; k++)
        {
            values[k] = JacobianBlock.Growth(space.Equations, blocks[k]);
        }

        return values;
    }

    // A loop has turned at least twice when it passes its start again.
    private bool HasClosed(CurveStep step)
    {
        var start = points[0];
        var last = points[^2];
        if (folds < 2 || (last.Parameter - start.Parameter) * (step.To.Parameter - start.Parameter) > 0)
        {
            return false;
        }

        var level = new CurveSegment(corrector, last.Coordinates, step.To.Coordinates).FindLevel(n, start.Parameter);
        if (level is null || !TracedBranch.AreSame(corrector, start.Coordinates, level.Coordinates))
        {
            return false;
        }

        points[^1] = start;
        return true;
    }
}
