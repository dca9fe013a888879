using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Numerics.Continuation;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Numerics.Roots;
using static Sweep.Analysis.Branches.ContinuationSettings;

namespace Sweep.Analysis.Branches;

/// <summary>What a lane found on the branch from its threshold.</summary>
internal sealed class OrdinaryBranch(int coordinates)
{
    /// <summary>False if the branch did anything unusual. The scenario must then be traced alone.</summary>
    public bool IsFollowed { get; set; }

    /// <summary>Whether the parameter falls on leaving the threshold.</summary>
    public bool SetsOutDownward { get; set; }

    /// <summary>The last point, which is the first one outside the range if the branch was followed.</summary>
    public double[] End { get; } = new double[coordinates];

    /// <summary>Its folds, from the far end back to the threshold.</summary>
    public List<double[]> Folds { get; } = [];

    /// <summary>The equilibria at which the parameter has the level that was asked for.</summary>
    public List<double[]> Crossings { get; } = [];
}

/// <summary>
/// One thread's means to follow the ordinary branch of several scenarios at once: from a positive threshold, through
/// its folds, out of a range. A lane's results depend on nothing in the others.
/// </summary>
internal sealed class LaneTracer
{
    private const int MaxSteps = 500;
    private const int MaxIterations = 5;
    private const int MaxTrials = 30;
    private const int MaxStarts = 4;

    // The first prevalence, as a share of the population. The states follow from it in a few steps of Newton's method.
    private const double FirstPrevalence = 1e-8;
    private const int StartIterations = 3;

    // The first point's tangent must point back at the threshold: to within this, and within a share of the parameter's
    // move. That move must be well above rounding, or its sign would not be the direction of the bifurcation.
    private const double MaxMiss = 3e-9;
    private const double MaxMissShare = 0.1;
    private const double MinMove = 1e-12;

    // The owner of a law is the rest of a total, and has its rounding.
    private const double OwnerFloor = 1e-3;

    // A crossing is located to this share of the parameter's change over its step, or to the parameter's last digit.
    private const double LevelTolerance = 1e-12;
    private const double LastDigit = 4e-16;

    private readonly LaneTracerProgram program;
    private readonly Frame frame;
    private readonly int n;
    private readonly int lead;
    private readonly double[][] thresholds;
    private readonly double[] prevalences;
    private readonly RootBracket[] brackets;

    // For each lane, the steps in which a fold or a crossing is still to be located.
    private readonly Stack<Search>[] searches;

    public LaneTracer(LaneTracerProgram program)
    {
        this.program = program;
        frame = program.Kernels.CreateFrame();
        n = program.Curve.Count;
        lead = Array.IndexOf(program.System.Structure.IsEntry, true);
        thresholds = new double[Lanes][];
        prevalences = new double[Lanes];
        brackets = new RootBracket[Lanes];
        searches = [.. thresholds.Select(_ => new Stack<Search>())];
        Branches = [.. thresholds.Select(_ => new OrdinaryBranch(n + 1))];
    }

    public int Lanes => frame.Lanes;

    /// <summary>By lane, the results of the last <see cref="Run"/>.</summary>
    public OrdinaryBranch[] Branches { get; }

    /// <summary>Gives a lane its scenario for the next <see cref="Run"/>.</summary>
    /// <param name="lane">The lane.</param>
    /// <param name="inputs">The family's varied inputs, with any that moves at its threshold.</param>
    /// <param name="threshold">The disease-free point at which R0 = 1.</param>
    /// <param name="range">The values of the parameter within which to follow the branch.</param>
    /// <param name="level">A value at which the equilibria are wanted, or NaN.</param>
    public void Load(int lane, ReadOnlySpan<double> inputs, double[] threshold, Bounds range, double level)
    {
        frame.SetLane(program.Inputs, lane, inputs);
        frame.SetLane(program.Origin, lane, threshold);
        frame[program.Lower, lane] = range.Lower;
        frame[program.Upper, lane] = range.Upper;
        frame[program.Level, lane] = level;
        thresholds[lane] = threshold;
        var population = Lu.Largest(threshold.AsSpan(0, n));
        prevalences[lane] = FirstPrevalence * (population > 0 ? population : 1);
    }

    /// <summary>Traces the lanes of a mask, which have been loaded.</summary>
    public void Run(int loaded)
    {
        program.Kernels.Prepare(frame);
        frame[program.IsActive.Slot].Clear();
        for (var lane = 0; lane < Lanes; lane++)
        {
            Branches[lane].Folds.Clear();
            Branches[lane].Crossings.Clear();
            searches[lane].Clear();
        }

        var started = Start(loaded);
        for (var step = 0; step < MaxSteps && program.Predict.Run(frame) != 0; step++)
        {
            Correct(MaxIterations);
            foreach (var lane in new LanesOf(program.Judge.Run(frame)))
            {
                if (frame[program.IsAtKink, lane] == 1)
                {
                    TurnAtKink(lane);
                    continue;
                }

                var before = frame[program.PreviousSlope, lane];
                var after = frame[program.Tangent[n], lane];
                Note(lane, Read(program.Previous, lane), Read(program.Point, lane), before, after);
            }
        }

        for (var lane = 0; lane < Lanes; lane++)
        {
            var end = Branches[lane].End;
            for (var i = 0; i <= n; i++)
            {
                end[i] = frame[program.Point[i], lane];
            }

            Branches[lane].IsFollowed = ((started >> lane) & 1) == 1
                && (end[n] < frame[program.Lower, lane] || end[n] > frame[program.Upper, lane]);
        }

        while (BeginSearches() is var searching and not 0)
        {
            Locate(searching);
        }
    }

    // Returns the lanes that have not converged.
    private int Correct(int iterations)
    {
        var moving = program.Correct.Run(frame);
        for (var iteration = 1; iteration < iterations && moving != 0; iteration++)
        {
            moving = program.Correct.Run(frame);
        }

        return moving;
    }

    // Steps off each threshold with the prevalence held, and nearer if the curve is not yet straight there.
    private int Start(int waiting)
    {
        var started = 0;
        for (var attempt = 0; attempt < MaxStarts && waiting != 0; attempt++)
        {
            frame[program.HasConverged.Slot].Fill(1);
            foreach (var lane in new LanesOf(waiting))
            {
                StepOff(lane);
            }

            Correct(StartIterations);
            foreach (var lane in new LanesOf(waiting))
            {
                SetFloors(lane);
            }

            waiting &= ~Correct(MaxIterations);
            foreach (var lane in new LanesOf(waiting))
            {
                if (HasAbsentState(lane))
                {
                    waiting &= ~(1 << lane);
                }
                else if (TryAccept(lane))
                {
                    started |= 1 << lane;
                }
            }

            waiting &= ~started;
        }

        return started;
    }

    private void StepOff(int lane)
    {
        for (var i = 0; i <= n; i++)
        {
            frame[program.Iterate[i], lane] = i < n && program.System.IsInfected[i]
                ? prevalences[lane]
                : thresholds[lane][i];
            frame[program.Normal[i], lane] = i == lead ? 1 / prevalences[lane] : 0;
            frame[program.Weights[i], lane] = 1;
        }

        frame[program.Enough, lane] = -1;
        frame[program.HasConverged, lane] = 0;
    }

    private void SetFloors(int lane)
    {
        var threshold = thresholds[lane];
        var population = Lu.Largest(threshold.AsSpan(0, n));
        for (var i = 0; i <= n; i++)
        {
            var value = Math.Abs(frame[program.Iterate[i], lane]);
            var floor = i == n ? ParameterFloor * value
                : program.Curve.Owned[i] >= 0 ? OwnerFloor * population
                : threshold[i] > 0 ? StateFloor * threshold[i]
                : value > 0 ? value : prevalences[lane];
            frame[program.Floors[i], lane] = floor;
            frame[program.Weights[i], lane] = 1 / (value + floor);
        }

        frame[program.Enough, lane] = Corrector.FullPrecision;
    }

    // A strain or a predator that is missing could invade further on, which a lane does not watch for. Newton's method
    // takes such a state far below the floor that it was given a few steps before.
    private bool HasAbsentState(int lane)
    {
        var system = program.System;
        for (var i = 0; i < n && !system.Structure.HasOneBranch; i++)
        {
            if (system.MayBeAbsent[i] && !(frame[program.Iterate[i], lane] > 0.5 * frame[program.Floors[i], lane]))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryAccept(int lane)
    {
        var parameter = frame[program.Iterate[n], lane];
        var move = (parameter - thresholds[lane][n]) * frame[program.Weights[n], lane];
        var prevalence = frame[program.Iterate[lead], lane] * frame[program.Weights[lead], lane];
        var back = prevalence / frame[program.Direction[lead], lane];
        var miss = Math.Abs(move - (back * frame[program.Direction[n], lane]));
        var level = frame[program.Level, lane];
        if (!(miss <= Math.Min(MaxMiss, MaxMissShare * Math.Abs(move)) && Math.Abs(move) > MinMove)
            || (parameter - level) * (thresholds[lane][n] - level) <= 0)
        {
            // The miss falls as the square of the prevalence.
            prevalences[lane] *= ShorterStart(Math.Sqrt(miss / MaxMiss));
            return false;
        }

        for (var i = 0; i <= n; i++)
        {
            frame[program.Point[i], lane] = frame[program.Iterate[i], lane];
        }

        TakeTangent(lane, sense: 1);
        frame[program.Orientation, lane] = frame[program.Handedness, lane];
        frame[program.Length, lane] = Fastest.MaxStep;
        frame[program.IsActive, lane] = 1;
        Branches[lane].SetsOutDownward = move < 0;
        return true;
    }

    // Takes the tangent from just beyond the kink, in the sense that keeps the orientation. The other lanes lose
    // nothing by this, since they are between steps.
    private void TurnAtKink(int lane)
    {
        frame[program.IsActive, lane] = 1;
        frame[program.Length, lane] = CurveTracer.BeyondKink;
        program.Predict.Run(frame);
        program.Correct.Run(frame);
        var before = frame[program.Tangent[n], lane];
        var sense = frame[program.Handedness, lane] * frame[program.Orientation, lane];
        TakeTangent(lane, sense);
        frame[program.Length, lane] = CurveTracer.KinkStep;
        if (before < 0 != frame[program.Tangent[n], lane] < 0)
        {
            var corner = Read(program.Point, lane);
            searches[lane].Push(new Search(corner, corner, 0, 0, IsFold: true));
        }
    }

    private void TakeTangent(int lane, double sense)
    {
        var length = sense * frame[program.DirectionLength, lane];
        for (var i = 0; i <= n; i++)
        {
            frame[program.Tangent[i], lane] = frame[program.Direction[i], lane] / length;
        }
    }

    // A step with a fold in it is searched for crossings once the fold has cut it in two.
    private void Note(int lane, double[] from, double[] to, double slopeBefore = 0, double slopeAfter = 0)
    {
        var level = frame[program.Level, lane];
        if (slopeBefore < 0 != slopeAfter < 0)
        {
            searches[lane].Push(new Search(from, to, slopeBefore, slopeAfter, IsFold: true));
        }
        else if (from[n] < level != to[n] < level)
        {
            searches[lane].Push(new Search(from, to, from[n] - level, to[n] - level, IsFold: false));
        }
    }

    private int BeginSearches()
    {
        var searching = 0;
        frame[program.IsActive.Slot].Clear();
        for (var lane = 0; lane < Lanes; lane++)
        {
            // A fold at a kink is known already.
            while (searches[lane].TryPeek(out var corner) && corner.From == corner.To)
            {
                Branches[lane].Folds.Add(searches[lane].Pop().From);
            }

            if (Branches[lane].IsFollowed && searches[lane].TryPeek(out var search))
            {
                for (var i = 0; i <= n; i++)
                {
                    frame[program.Previous[i], lane] = search.From[i];
                    frame[program.Point[i], lane] = search.To[i];
                }

                frame[program.Enough, lane] = search.IsFold ? Fastest.FoldTolerance : Corrector.FullPrecision;
                frame[program.IsActive, lane] = 1;
                brackets[lane] = new RootBracket(0, search.AtFrom, 1, search.AtTo);
                searching |= 1 << lane;
            }
        }

        return searching;
    }

    private void Locate(int searching)
    {
        for (var trial = 1; searching != 0; trial++)
        {
            foreach (var lane in new LanesOf(searching))
            {
                frame[program.Length, lane] = brackets[lane].Next;
            }

            program.Interpolate.Run(frame);
            var failed = trial < MaxTrials ? Correct(2 * MaxIterations) : searching;
            foreach (var lane in new LanesOf(searching))
            {
                Branches[lane].IsFollowed = ((failed >> lane) & 1) == 0;
                if (!Branches[lane].IsFollowed || TryFinish(lane))
                {
                    frame[program.IsActive, lane] = 0;
                    searching &= ~(1 << lane);
                }
            }
        }
    }

    private bool TryFinish(int lane)
    {
        var search = searches[lane].Peek();
        var level = frame[program.Level, lane];
        var value = search.IsFold
            ? frame[program.Direction[n], lane] / frame[program.DirectionLength, lane]
            : frame[program.Iterate[n], lane] - level;
        var change = Math.Abs(search.AtTo - search.AtFrom);
        var enough = search.IsFold ? Fastest.FoldTolerance * change : (LevelTolerance * change) + (LastDigit * level);
        if (!(Math.Abs(value) <= enough))
        {
            brackets[lane].Narrow(value);
            return false;
        }

        var point = Read(program.Iterate, lane);
        searches[lane].Pop();
        if (search.IsFold)
        {
            Branches[lane].Folds.Add(point);
            Note(lane, search.From, point);
            Note(lane, point, search.To);
        }
        else
        {
            point[n] = level;
            Branches[lane].Crossings.Add(point);
        }

        return true;
    }

    private double[] Read(SlotVariable[] coordinates, int lane)
    {
        var point = new double[n + 1];
        for (var i = 0; i <= n; i++)
        {
            point[i] = frame[coordinates[i], lane];
        }

        return point;
    }

    private readonly record struct Search(double[] From, double[] To, double AtFrom, double AtTo, bool IsFold);
}
