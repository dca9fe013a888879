using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// Finds one scenario's threshold and its endemic branches over an input's whole range. Branches start from every
/// threshold, and from the equilibria at a few values of the input, which finds those that meet no threshold there.
/// </summary>
internal sealed class BranchSurvey
{
    // No branch comes back below the threshold from so far above it: too few susceptibles are left.
    private const double FarR0 = 100;

    private readonly SurveyProgram program;
    private readonly int n;
    private readonly double[] thresholds = new double[32];
    private readonly double[] seed;
    private EndemicSearch? search;
    private double nextFarCheck;
    private bool wentFar;
    private bool isAtThreshold;

    public BranchSurvey(SurveyProgram program)
    {
        this.program = program;
        n = program.System.Count;
        seed = new double[n + 1];
        Solver = program.Reproduction.CreateSolver();
        Explorer = new BranchExplorer(new EquilibriumCurve(program.Curve), IsFarEnough);
        Coefficients = new ThresholdCoefficients(program.Coefficients);
    }

    /// <summary>The caller sets its inputs. The one that moves is left at no particular value.</summary>
    public ReproductionSolver Solver { get; }

    public BranchExplorer Explorer { get; }

    public ThresholdCoefficients Coefficients { get; }

    /// <summary>Values of the input that branches must reach, and at which to look for further ones.</summary>
    public double[] Stations { get; set; } = [];

    public double Present { get; private set; }

    /// <summary>R0 at the present value.</summary>
    public double R0 { get; private set; }

    public Failure R0Failure { get; private set; }

    /// <summary>The threshold nearest the present value; NaN if there is none.</summary>
    public double Threshold { get; private set; }

    /// <summary>1 if the branch leaves the threshold backward, -1 if forward, and 0 while that is not known.</summary>
    public int Backwardness { get; private set; }

    /// <summary>Whether a transmission rate carried a single strain's branch far above the threshold, so that no other is sought.</summary>
    public bool IsPlainCase { get; private set; }

    /// <summary>Finds R0, the threshold and its coefficients.</summary>
    public Failure Begin()
    {
        (Present, Threshold, Backwardness) = (Solver.Inputs[program.InputIndex], double.NaN, 0);
        Explorer.ParameterScale = Present != 0 ? Math.Abs(Present) : 1;
        (R0Failure, R0) = (Solver.Solve(), Solver.R0);
        var failure = Solver.Threshold(program.InputIndex, program.Input.Minimum, program.Input.Maximum, out var threshold);
        Threshold = threshold;
        if (double.IsNaN(threshold) || (failure = Visit(threshold)) != Failure.None)
        {
            return failure;
        }

        Coefficients.Compute(Solver.Inputs, Explorer.Invasion);
        (Backwardness, isAtThreshold) = (Coefficients.SignOfA, true);
        return Failure.None;
    }

    /// <summary>Traces the branches, after a <see cref="Begin"/> that succeeded. If one is lost, the set holds what was followed.</summary>
    public Failure Explore()
    {
        var failure = Failure.None;
        foreach (var settings in WalkSettings.Attempts(program.IsQuick))
        {
            Explorer.Reset(settings, program.Input.Minimum, program.Input.Maximum);
            wentFar = false;
            failure = FollowNearest();
            IsPlainCase = program.IsQuick && program.IsProportional && wentFar && !Explorer.Branches.Absent(0).Contains(true);
            if (failure == Failure.None && !IsPlainCase)
            {
                failure = FollowOtherThresholds() is not Failure.None and var lost ? lost : FollowProbes();
            }

            if (failure != Failure.BranchLost)
            {
                break;
            }
        }

        return failure;
    }

    /// <summary>
    /// R0 at a value of the input, or at the nearest in its range; NaN where it is undefined. Where R0 jumps at a bound,
    /// as when no births or deaths leave the initial population in place, a branch has the value from within.
    /// </summary>
    public double R0At(double value)
    {
        var (least, most, nudge) = (program.Input.Minimum, program.Input.Maximum, 1e-11 * Explorer.ParameterScale);
        var r0 = Solver.R0At(program.InputIndex, Math.Clamp(value, least, most));
        var within = value > least && value < most ? r0 : Solver.R0At(program.InputIndex, value <= least ? least + nudge : most - nudge);
        return Math.Abs(r0 - within) > 1e-3 * Math.Max(r0, 1) ? within : r0;
    }

    public bool IsNearBound(double value, double distance) => Math.Min(value - program.Input.Minimum, program.Input.Maximum - value) < distance;

    /// <summary>Loads the curve at a value of the input, and writes the disease-free point there.</summary>
    public Failure Rest(double value, Span<double> point)
    {
        Solver.Inputs[program.InputIndex] = point[n] = value;
        var failure = Solver.Solve();
        if (failure == Failure.None)
        {
            Explorer.Curve.Load(Solver.Inputs, Solver.DiseaseFreeState, point);
        }

        return failure;
    }

    public ReadOnlySpan<double> AllThresholds()
    {
        Solver.Inputs[program.InputIndex] = Present;
        return thresholds.AsSpan(0, Solver.Thresholds(program.InputIndex, program.Input.Minimum, program.Input.Maximum, thresholds));
    }

    /// <summary>Whether a threshold from <see cref="AllThresholds"/> is the nearest one, found again.</summary>
    public bool IsNearest(double threshold) =>
        Math.Abs(threshold - Threshold) <= 1e-9 * Math.Max(Math.Abs(threshold), program.Input.Minimum < 0 ? Explorer.ParameterScale : 0);

    private Failure Visit(double threshold)
    {
        program.System.IsInfected.CopyTo(Explorer.Invasion.Invaders);
        return Rest(threshold, Explorer.Invasion.Point) is not Failure.None and var failure ? failure : Explorer.Invasion.Analyze();
    }

    private Failure FollowNearest()
    {
        if (double.IsNaN(Threshold))
        {
            return Failure.None;
        }

        var failure = isAtThreshold ? Failure.None : Visit(Threshold);
        isAtThreshold = false;
        StartFrom(Threshold);
        failure = failure == Failure.None ? Explorer.Depart(heading: -Coefficients.SignOfA * Coefficients.B) : failure;
        if (Coefficients.SignOfA == 0 && failure == Failure.None)
        {
            Backwardness = FirstDeparture();
        }

        return failure;
    }

    /// <summary>With a = 0 the higher terms decide, and the branch itself shows how.</summary>
    private int FirstDeparture()
    {
        var branches = Explorer.Branches;
        for (var point = 0; branches.Count > 0 && point <= branches.Last(0); point++)
        {
            if (1 - R0At(branches.ParameterAt(point)) is var below && Math.Abs(below) > 1e-10)
            {
                return Math.Sign(below);
            }
        }

        return 0;
    }

    private Failure FollowOtherThresholds()
    {
        foreach (var threshold in AllThresholds())
        {
            if (IsNearest(threshold))
            {
                continue;
            }

            var failure = Visit(threshold);
            StartFrom(threshold);
            if (failure == Failure.None && !Explorer.Branches.VanishesAt(Explorer.Invasion.Point))
            {
                failure = Explorer.Depart();
            }

            if (failure != Failure.None)
            {
                return failure;
            }
        }

        return Failure.None;
    }

    private Failure FollowProbes()
    {
        var failure = Failure.None;
        foreach (var value in (ReadOnlySpan<double>)[Present, program.Input.Minimum, program.Input.Maximum, 2 * Threshold])
        {
            failure = failure == Failure.None ? Probe(value) : failure;
        }

        foreach (var value in Stations)
        {
            failure = failure == Failure.None ? Probe(value) : failure;
        }

        return failure;
    }

    private Failure Probe(double value)
    {
        if (!program.Input.Allows(value) || Rest(value, seed) != Failure.None)
        {
            return Failure.None;
        }

        search ??= new EndemicSearch(program.InFactor);
        var failure = search.Run(Solver.Inputs, Solver.DiseaseFreeState);

        // A model is often degenerate at an end of a range, where a rate is zero, and has nothing to find there.
        failure = value == program.Input.Minimum || value == program.Input.Maximum ? Failure.None : failure;
        for (var k = 0; k < search.Count && failure == Failure.None; k++)
        {
            search[k].CopyTo(seed);
            StartFrom(value);
            failure = Explorer.PassThrough(seed);
        }

        return failure;
    }

    private void StartFrom(double value)
    {
        nextFarCheck = 30 * Math.Abs(value);
        foreach (var station in Stations)
        {
            nextFarCheck = Math.Max(nextFarCheck, Math.Abs(station));
        }
    }

    private bool IsFarEnough(double value)
    {
        var isFar = Math.Abs(value) > nextFarCheck && R0At(value) > FarR0;
        wentFar |= isFar;
        return isFar;
    }
}
