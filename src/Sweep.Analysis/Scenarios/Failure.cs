namespace Sweep.Analysis.Scenarios;

/// <summary>Why a value could not be computed. Journals store these numbers, so they never change.</summary>
internal enum Failure : byte
{
    None = 0,
    BlowUp = 1,
    StepTooSmall = 2,
    TooManySteps = 3,
    UnstableStep = 4,
    NotANumber = 5,
    TimeOutsideRun = 6,
    NegativeInitialState = 7,
    EndlessEvents = 8,
    TooManySwitches = 9,
    UnresolvedSliding = 10,
    EventInterval = 11,

    NoDiseaseFreeState = 20,
    DiseaseFreeStateNotFound = 21,
    SingularTransitions = 22,
    PinnedStateNotAtRest = 23,
    UnstableTransitions = 24,
    EquilibriumNotFound = 25,
    NegativeInfections = 26,
    UnstableDiseaseFreeState = 27,
    RatesNotBalanced = 28,
    TotalNotKept = 29,
    NegativeEquilibrium = 30,
    StabilityUndecided = 31,
    TooManyFaces = 32,

    BranchLost = 40,
    NoEndemicBranch = 41,

    NotPeriodic = 60,
    PeriodicSolutionNotFound = 61,
    PeriodicR0NotFound = 62,
}

internal static class FailureReasons
{
    /// <summary>The text of the <c>status</c> column, by which failures are counted.</summary>
    public static string Reason(this Failure failure) => failure switch
    {
        Failure.None => "ok",
        Failure.BlowUp => "blow-up",
        Failure.StepTooSmall => "step size too small",
        Failure.TooManySteps => "too many steps",
        Failure.UnstableStep => "blow-up or rk4 step too large",
        Failure.NotANumber => "not a finite number",
        Failure.TimeOutsideRun => "time outside the run",
        Failure.NegativeInitialState => "negative initial value",
        Failure.EndlessEvents => "events fire without end",
        Failure.TooManySwitches => "too many switches",
        Failure.UnresolvedSliding => "slides along switches that depend on each other",
        Failure.EventInterval => "time between events is not above zero",

        Failure.NoDiseaseFreeState => "no disease-free state",
        Failure.DiseaseFreeStateNotFound => "disease-free state did not converge",
        Failure.SingularTransitions => "V is singular",
        Failure.PinnedStateNotAtRest => "dfe value is not at rest",
        Failure.UnstableTransitions => "V is not an M-matrix",
        Failure.EquilibriumNotFound => "equilibrium did not converge",
        Failure.NegativeInfections => "F has a negative entry",
        Failure.UnstableDiseaseFreeState => "disease-free state is unstable without infection",
        Failure.RatesNotBalanced => "rates do not balance at the equilibrium found",
        Failure.TotalNotKept => "equilibrium found does not keep a conserved total",
        Failure.NegativeEquilibrium => "equilibrium found has a negative state",
        Failure.StabilityUndecided => "stability is not decided by the Jacobian",
        Failure.TooManyFaces => "too many combinations of strains to search",

        Failure.BranchLost => "branch could not be followed",
        Failure.NoEndemicBranch => "no endemic branch leaves the disease-free state",

        Failure.NotPeriodic => "model does not repeat with its period",
        Failure.PeriodicSolutionNotFound => "periodic disease-free solution did not converge",
        Failure.PeriodicR0NotFound => "periodic R0 did not converge",
        _ => throw new ArgumentOutOfRangeException(nameof(failure), failure, "Not a known failure."),
    };
}
