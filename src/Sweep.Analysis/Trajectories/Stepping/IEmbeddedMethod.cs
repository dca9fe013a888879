using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>What a method makes of a step of a given size.</summary>
/// <param name="End">The new state.</param>
/// <param name="SquaredError">The squared error estimate, in units of the tolerance.</param>
/// <param name="Stores">What it must keep for dense output.</param>
/// <param name="Interpolate">What then computes the dense output.</param>
internal sealed record Trial(Instant End, Expr SquaredError, IEnumerable<Store> Stores, Routine Interpolate)
{
    /// <summary>
    /// Computes the step times the fastest rate of the equations, for a method that stiffness can hold back.
    /// </summary>
    public Func<RoutineBuilder, Expr>? Stiffness { get; init; }

    /// <summary>The longest step from the present state at which the error estimate can be trusted.</summary>
    public Expr LongestStep { get; init; } = double.PositiveInfinity;
}

/// <summary>A method with an error estimate.</summary>
internal interface IEmbeddedMethod
{
    int Order { get; }

    int DenseTerms { get; }

    Trial Try(
        LaneState lanes,
        RateCode rates,
        RoutineBuilder routine,
        Expr size,
        Tolerances tolerances,
        IReadOnlyList<int> observed);
}
