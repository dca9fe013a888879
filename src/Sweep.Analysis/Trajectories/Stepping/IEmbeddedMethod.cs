using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>Adds to a routine what computes the derivatives at a state and a time, and returns them.</summary>
internal delegate Expr[] RateCall(RoutineBuilder routine, Expr[] state, Expr time);

/// <summary>What a method makes of a step of a given size.</summary>
/// <param name="End">The new state.</param>
/// <param name="SquaredError">The squared error estimate, in units of the tolerance.</param>
/// <param name="Stores">What it must keep for dense output.</param>
/// <param name="Interpolate">What then computes the dense output.</param>
/// <param name="Rates">Its code of the equations.</param>
internal sealed record Trial(
    Instant End, Expr SquaredError, IEnumerable<Store> Stores, Routine Interpolate, RateCall Rates)
{
    /// <summary>Computes whether a fast rate of the equations, and not the error, limits the step.</summary>
    public Func<RoutineBuilder, Expr> IsHeldBack { get; init; } = _ => 0;

    /// <summary>The longest step from the present state at which the error estimate can be trusted.</summary>
    public Expr LongestStep { get; init; } = double.PositiveInfinity;
}

/// <summary>A method with an error estimate.</summary>
internal interface IEmbeddedMethod
{
    StepControl Control { get; }

    DenseForm Dense { get; }

    Trial Try(LaneState lanes, RoutineBuilder routine, Expr size, Tolerances tolerances, IReadOnlyList<int> observed);
}
