using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Continuation;
using Sweep.Numerics.LinearAlgebra;
using static Sweep.Analysis.Branches.ContinuationSettings;

namespace Sweep.Analysis.Branches;

/// <summary>
/// Starts branches, at transcritical points or known equilibria, and gathers them with all those that they meet.
/// </summary>
internal sealed class BranchNetwork(BranchSpace space, ContinuationSettings settings)
{
    private const int MaxBranches = 64;

    // The first point off a crossing may be this many times further off than the length that it was meant to have.
    private const double MaxBend = 30;
    private const double StartTolerance = 1e-8;

    // The step off is shortened, by a share that suits its bend, until it stops getting straighter or runs out of
    // range.
    private const int MaxSetbacks = 8;
    private const double MinPrevalence = 1e-200;
    private const double Straightening = 0.99;

    // Far below the other states, a start is rounding where there should be a zero.
    private const double MinFloor = 1e-14;

    private readonly int n = space.System.Count;

    public BranchSpace Space => space;

    public List<TracedBranch> Branches { get; } = [];

    /// <summary>The first point from which a branch could not be followed; null if there is none.</summary>
    public double[]? LostAt { get; private set; }

    /// <summary>Traces the branch that leaves a crossing, unless it is known.</summary>
    /// <param name="invasion">The crossing.</param>
    /// <param name="heading">The way in which the parameter is known to set out, or 0.</param>
    public void Depart(Invasion invasion, double heading = 0)
    {
        if (EndsAt(invasion) || (invasion.IsSimple && !invasion.IsFeasible))
        {
            return;
        }

        var (reach, lead) = invasion.Measure();
        var prevalence = settings.Start * reach;
        var lastBend = 0.0;

        // Holding the prevalence shuts out the branch without the invaders. The step off shrinks until the curve is
        // still straight there, so that no fold lies within it.
        for (var setbacks = 0; invasion.IsSimple && setbacks < MaxSetbacks && prevalence > MinPrevalence * reach;)
        {
            var (guess, absent, corrector) = StepOff(invasion, prevalence, settings.Start * reach);
            var first = corrector.CorrectHolding(guess, lead, 1, StartTolerance);
            var bend = first is null ? double.PositiveInfinity : Bend(corrector, invasion, first, lead);
            if (bend <= 1 && !(first!.ParameterSlope * heading < 0 && Math.Abs(first.ParameterSlope) > Flat))
            {
                WalkOff(invasion, corrector, absent, first);
                return;
            }

            setbacks += bend > 1 && bend < Straightening * lastBend ? 0 : 1;
            lastBend = bend;
            prevalence *= ShorterStart(bend);
        }

        LostAt ??= invasion.Point;
    }

    /// <summary>Traces both ways the branch through an equilibrium, unless it is known.</summary>
    public void PassThrough(double[] equilibrium)
    {
        if (Branches.Exists(known => known.Contains(equilibrium)))
        {
            return;
        }

        bool[] absent = [.. space.System.MayBeAbsent.Select((may, i) => may && equilibrium[i] == 0)];
        var corrector = CorrectorFrom(
            equilibrium, absent, Array.ConvertAll(equilibrium, value => StateFloor * Math.Abs(value)));
        if (corrector.CorrectHolding(equilibrium, n, -1) is not { } down
            || corrector.CorrectHolding(equilibrium, n, 1) is not { } up)
        {
            LostAt ??= equilibrium;
            return;
        }

        var (points, start) = BranchWalker.Walk(space, settings, corrector, absent, down);
        var (onward, finish) = start == BranchEnd.Closed
            ? ([], start)
            : BranchWalker.Walk(space, settings, corrector, absent, up);
        if (onward is [{ Kind: WaypointKind.Invasion } crossing, ..])
        {
            points[0] = crossing;
        }

        points.Reverse();
        var branch = new TracedBranch(corrector, absent, [.. points, .. onward.Skip(1)], start, finish);

        // A known branch may have stopped just short of the equilibrium. The one that reaches further then stands for
        // both.
        var twins = Branches.FindAll(known =>
            known.Points[known.Points.Count / 2] is { IsJunction: false } middle
                && branch.Contains(middle.Coordinates));
        if (twins.TrueForAll(twin => twin.Span < branch.Span))
        {
            Branches.RemoveAll(twins.Contains);
            Add(branch);
        }
    }

    /// <summary>Whether the parameter is so near a bound that the model may be singular there.</summary>
    public bool IsNearBound(TracedBranch branch, double value) =>
        Math.Min(value - space.Range.Lower, space.Range.Upper - value) < MaxExtension * branch.Corrector.Floors[n];

    /// <summary>
    /// Whether another branch crosses at a junction. None does where everything vanishes at a bound, or where a
    /// population dies out and leaves the rates as 0/0.
    /// </summary>
    public bool IsCrossing(TracedBranch branch, Waypoint junction)
    {
        space.Equations.Evaluate(junction.Coordinates);
        return !IsNearBound(branch, junction.Parameter) && double.IsFinite(Lu.Largest(space.Equations.Rates));
    }

    private bool EndsAt(Invasion invasion)
    {
        var invader = Array.IndexOf(invasion.Block, true);
        foreach (var branch in Branches)
        {
            if (!branch.Absent[invader]
                && branch.Ends.Any(end =>
                    end.Point.IsJunction
                        && TracedBranch.AreSame(branch.Corrector, end.Point.Coordinates, invasion.Point)))
            {
                return true;
            }
        }

        return false;
    }

    private void WalkOff(Invasion invasion, Corrector corrector, bool[] absent, CurvePoint first)
    {
        if (space.Range.Contains(first.Parameter))
        {
            var (points, finish) = BranchWalker.Walk(space, settings, corrector, absent, first);
            points.Insert(0, new Waypoint(invasion.Point, WaypointKind.Junction));
            Add(new TracedBranch(corrector, absent, points, BranchEnd.Reached, finish));
        }
    }

    // Keeps a branch, and goes on along those that cross it, and those on which it ends with some infection left.
    private void Add(TracedBranch branch)
    {
        Branches.Add(branch);
        if (branch.Start == BranchEnd.Lost || branch.Finish == BranchEnd.Lost || Branches.Count >= MaxBranches)
        {
            LostAt ??= branch.Points[branch.Start == BranchEnd.Lost ? 0 : ^1].Coordinates;
        }

        foreach (var point in branch.Points)
        {
            if (Branches.Count >= MaxBranches)
            {
                return;
            }

            if (point.Invaders is { } block)
            {
                Depart(new Invasion(space.Equations, point.Coordinates, branch.Absent, block));
            }
            else if (point.IsJunction && space.System.Prevalence(point.Coordinates) > 0 && IsCrossing(branch, point))
            {
                PassThrough(point.Coordinates);
            }
        }
    }

    // How many times too long the step off was: by how far it moved, and by how far its tangent misses the crossing.
    private double Bend(Corrector corrector, Invasion invasion, CurvePoint first, int lead)
    {
        var back = first.Coordinates[lead] / (first.Tangent[lead] * corrector.ScaleOf(first.Coordinates, lead));
        var move = (first.Parameter - invasion.Point[n]) / corrector.ScaleOf(first.Coordinates, n);
        var miss = move - (back * first.ParameterSlope);
        return Math.Max(first.Drift / MaxBend, Math.Sqrt(Math.Abs(miss) / MaxBend)) / settings.Start;
    }

    private (double[] Guess, bool[] Absent, Corrector Corrector) StepOff(
        Invasion invasion, double prevalence, double firstPrevalence)
    {
        double[] guess = [.. invasion.Point];
        var absent = new bool[n];
        var floors = new double[n + 1];
        for (var i = 0; i < n; i++)
        {
            var value = invasion.Point[i];
            guess[i] += prevalence * invasion.Right[i];
            absent[i] = space.System.MayBeAbsent[i] && guess[i] == 0;
            floors[i] = invasion.Absent[i] ? guess[i]
                : value > 0 ? StateFloor * value
                : firstPrevalence * Math.Abs(invasion.Right[i]);
        }

        return (guess, absent, CorrectorFrom(guess, absent, floors));
    }

    // Completes the floors and the set of absent states for a branch that starts at a point.
    private Corrector CorrectorFrom(double[] start, bool[] absent, double[] floors)
    {
        var (system, equations, range, parameterScale, _) = space;
        var ofAny = Lu.Largest(floors.AsSpan(0, n));
        var ofInfected = 0.0;
        for (var i = 0; i < n; i++)
        {
            ofInfected = Math.Max(ofInfected, system.IsInfected[i] ? floors[i] : 0);
        }

        for (var i = 0; i < n; i++)
        {
            var fallback = system.IsInfected[i] ? ofInfected : ofAny;
            if (!(floors[i] > MinFloor * fallback))
            {
                floors[i] = fallback;
            }
        }

        for (var law = 0; law < system.Laws.Length; law++)
        {
            equations.Evaluate(start);
            RaiseToRoundingOfTotal(equations.Weights(law), start, floors);
        }

        var mayBeZero = start[n] == 0 || range.Lower < 0;
        floors[n] = ParameterFloor * Math.Max(Math.Abs(start[n]), mayBeZero ? parameterScale : 0);
        equations.ReleaseFed(absent, start, Lu.Largest(start.AsSpan(0, n)));
        return new Corrector(new EquilibriumCurve(equations, absent, settings.Pivots), floors, settings.Slack);
    }

    // A state that is the rest of a total carries the rounding of the whole total.
    private void RaiseToRoundingOfTotal(ReadOnlySpan<double> weights, double[] start, double[] floors)
    {
        var total = 0.0;
        for (var i = 0; i < n; i++)
        {
            total += Math.Abs(weights[i] * start[i]);
        }

        for (var i = 0; i < n; i++)
        {
            if (weights[i] != 0 && !space.System.IsInfected[i])
            {
                floors[i] = Math.Max(floors[i], StateFloor * total / Math.Abs(weights[i]));
            }
        }
    }
}
