namespace Sweep.Analysis.Branches;

/// <summary>How branches are traced. Lengths are relative, as the corrector measures them.</summary>
internal sealed record ContinuationSettings
{
    /// <summary>
    /// The floor of a state, below which it is as good as zero, as a share of its size where its branch starts.
    /// </summary>
    public const double StateFloor = 1e-6;

    /// <summary>
    /// The same for the parameter. It is higher so that a parameter can reach or pass zero in a few steps.
    /// </summary>
    public const double ParameterFloor = 1e-2;

    /// <summary>
    /// Two points are one if they are this near. Points of a quick trace are about a hundred times nearer the curve.
    /// </summary>
    public const double SamePoint = 1e-3;

    /// <summary>
    /// A branch ends where a state or the parameter has grown by this factor, which leaves few digits for the rest.
    /// </summary>
    public const double MaxGrowth = 1e10;

    /// <summary>No branch comes back below the threshold from so far above it: too few susceptibles are left.</summary>
    public const double FarR0 = 100;

    /// <summary>A branch that is lost after growing this much was lost to rounding, on its way to infinity.</summary>
    public const double LostGrowth = 1e7;

    /// <summary>A branch is at its bound if it is within this share of the parameter's floor.</summary>
    public const double AtBound = 1e-8;

    /// <summary>
    /// A model may be singular at a bound, as when a death rate is 0. The tangent covers a last stretch this long.
    /// </summary>
    public const double MaxExtension = 1e-3;

    /// <summary>The same where a step has only fallen short of the bound, so that the branch can still go on.</summary>
    public const double EarlyExtension = 1e-4;

    /// <summary>A state is negative, and not just rounded, below this share of its floor.</summary>
    public const double Negative = 1e-3;

    /// <summary>
    /// A slope of the parameter below this is rounding, as on a branch that rises straight from the threshold.
    /// </summary>
    public const double Flat = 1e-13;

    /// <summary>
    /// The parameter is still a driving coordinate, and not converging on a limit, while its slope is above this.
    /// </summary>
    public const double Driving = 0.05;

    /// <summary>
    /// A growth rate that changes by less than this share of the fastest rate is that of a strain that ties.
    /// </summary>
    public const double TiedGrowth = 1e-7;

    private static readonly ContinuationSettings[] Careful =
    [
        new(),

        // For formulas such as log(1 + I), which lose their digits at a tiny prevalence.
        new() { Start = 1e-2, Slack = 1e-8 },
    ];

    private static readonly ContinuationSettings[] Quick =
    [
        new() { MaxStep = 3, Tolerance = 3e-3, FoldTolerance = 1e-5, Pivots = false },
        .. Careful,
    ];

    /// <summary>What a study tries first.</summary>
    public static ContinuationSettings Fastest => Quick[0];

    public double MaxStep { get; private init; } = 0.5;

    /// <summary>The last correction of a step. The point's error is about its square.</summary>
    public double Tolerance { get; private init; } = 1e-8;

    /// <summary>
    /// How closely a fold's state is located. Its parameter is at an extreme, so it has the square of this error.
    /// </summary>
    public double FoldTolerance { get; private init; } = 1e-12;

    /// <summary>Whether to pass over the compiled elimination, whose pivots are chosen without their values.</summary>
    public bool Pivots { get; private init; } = true;

    /// <summary>How far from the threshold a branch is picked up, as a share of the scale on which it bends.</summary>
    public double Start { get; private init; } = 1e-5;

    /// <summary>The error to put up with in each point.</summary>
    public double Slack { get; private init; }

    /// <summary>
    /// The share to keep of a step off a crossing that was so many times too long: with a margin, at least tenfold
    /// shorter so that few tries are needed, and at most a thousandfold so that a wild first try costs no digits.
    /// </summary>
    public static double ShorterStart(double excess) => Math.Clamp(0.3 / excess, 1e-3, 0.1);

    /// <summary>Traces with ever more care, until no branch is lost or nothing is left to try.</summary>
    public static BranchNetwork Attempt(bool quick, Func<ContinuationSettings, BranchNetwork> trace)
    {
        var attempts = quick ? Quick : Careful;
        var network = trace(attempts[0]);
        for (var next = 1; next < attempts.Length && network.LostAt is not null; next++)
        {
            network = trace(attempts[next]);
        }

        return network;
    }
}
