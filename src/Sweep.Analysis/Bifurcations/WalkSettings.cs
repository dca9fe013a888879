namespace Sweep.Analysis.Bifurcations;

/// <summary>How branches are traced.</summary>
/// <param name="MaxStep">The longest step, as a relative change.</param>
/// <param name="Tolerance">The last correction of a step. The point's error is about its square.</param>
/// <param name="FoldTolerance">How closely a fold's state is located. Its parameter has the square of this error.</param>
/// <param name="Pivoting">Whether to pass over the compiled elimination, whose pivots are chosen without their values.</param>
/// <param name="Start">How far from the threshold a branch is picked up, as a share of the scale on which it bends.</param>
internal readonly record struct WalkSettings(double MaxStep, double Tolerance, double FoldTolerance, bool Pivoting, double Start)
{
    // The last attempt suits formulas such as log(1 + I), which lose their digits at a tiny prevalence.
    private static readonly WalkSettings[] Careful = [new(0.5, 1e-8, 1e-12, true, 1e-5), new(0.5, 1e-8, 1e-12, true, 1e-2) { Slack = 1e-8 }];
    private static readonly WalkSettings[] Quick = [new(3, 3e-3, 1e-5, false, 1e-5), .. Careful];

    /// <summary>The error to put up with in each point.</summary>
    public double Slack { get; init; }

    /// <summary>What to try in turn, until no branch is lost.</summary>
    public static ReadOnlySpan<WalkSettings> Attempts(bool quick) => quick ? Quick : Careful;
}
