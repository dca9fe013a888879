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
}

/// <summary>One call of an output function, such as <c>peak(H)</c>. Equal calls are computed once.</summary>
internal sealed record Measure(MeasureKind Kind)
{
    /// <summary>The formula or condition measured, over states, parameters, initial values and time.</summary>
    public Expr Of { get; init; } = Expr.Zero;

    /// <summary>The parameter or initial value that moves, as in <c>threshold(p)</c>.</summary>
    public string Input { get; init; } = "";

    /// <summary>The time of <c>at</c>, over parameters.</summary>
    public Expr Time { get; init; } = Expr.Zero;

    /// <summary>The data column of <c>mape</c> and <c>rmse</c>.</summary>
    public string Column { get; init; } = "";

    public bool NeedsTrajectory => Kind >= MeasureKind.Peak;

    /// <summary>The words that a categorical measure's values 0, 1, … stand for; empty for a number.</summary>
    public IReadOnlyList<string> Categories => Kind switch
    {
        MeasureKind.Direction => ["forward", "backward"],
        MeasureKind.Regime => ["disease-free", "backward", "endemic"],
        _ => [],
    };
}
