using Sweep.Symbolic;

namespace Sweep.Models.Outputs;

internal enum MeasureKind
{
    R0,
    Elasticity,
    Threshold,
    Endemic,
    Direction,
    CriticalR0,
    Regime,
    Peak,
    PeakTime,
    Final,
    At,
    Integral,
    FirstTime,
    Mape,
    Rmse,
    Outcome,
    EquilibriumCount,
    Fold,
    Hopf,
}

/// <summary>One call of an output function, such as <c>peak(H)</c>. Equal calls are computed once.</summary>
internal sealed record Measure(MeasureKind Kind)
{
    /// <summary>
    /// The variable that stands for the reproduction number of the moment, in a formula along a trajectory.
    /// </summary>
    public static Expr Rt { get; } = Expr.Variable("#Rt");

    /// <summary>The formula or condition measured, over states, parameters, initial values and time.</summary>
    public Expr Of { get; init; } = Expr.Zero;

    /// <summary>The parameter or initial value that moves, as in <c>threshold(p)</c>.</summary>
    public string Input { get; init; } = "";

    /// <summary>The time of <c>at</c>, over parameters.</summary>
    public Expr Time { get; init; } = Expr.Zero;

    /// <summary>The data column of <c>mape</c> and <c>rmse</c>.</summary>
    public string Column { get; init; } = "";

    /// <summary>The infected states of <c>R0(A, B)</c>, in the model's order; empty for all of them.</summary>
    public NameList Among { get; init; } = NameList.None;

    public bool NeedsTrajectory => Kind is MeasureKind.Peak or MeasureKind.PeakTime or MeasureKind.Final
        or MeasureKind.At or MeasureKind.Integral or MeasureKind.FirstTime or MeasureKind.Mape or MeasureKind.Rmse;

    public bool NeedsEquilibria => Kind is MeasureKind.Endemic or MeasureKind.Direction or MeasureKind.CriticalR0
        or MeasureKind.Regime or MeasureKind.Outcome or MeasureKind.EquilibriumCount or MeasureKind.Fold
        or MeasureKind.Hopf;

    /// <summary>The words that a categorical measure's values 0, 1, … stand for; empty for a number.</summary>
    public IReadOnlyList<string> Categories => Kind switch
    {
        MeasureKind.Direction => ["forward", "backward"],
        MeasureKind.Regime => ["disease-free", "backward", "endemic"],
        MeasureKind.Outcome => ["disease-free", "endemic", "bistable", "unstable"],
        _ => [],
    };
}
