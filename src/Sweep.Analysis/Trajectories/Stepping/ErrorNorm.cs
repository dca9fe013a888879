using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>Measures a vector that has a number for each component.</summary>
/// <param name="routine">What collects the work.</param>
/// <param name="components">The components that count.</param>
/// <param name="weightOf">One over the error that is allowed in a component.</param>
internal sealed class ErrorNorm(RoutineBuilder routine, int[] components, Func<int, Expr> weightOf)
{
    public ErrorNorm Over(int[] some) => new(routine, some, weightOf);

    /// <summary>The mean square, in units of what is allowed.</summary>
    public Expr MeanSquare(Func<int, Expr> errorOf) =>
        routine.SumOfSquares(components, i => errorOf(i) * weightOf(i)) * (1.0 / Math.Max(1, components.Length));

    public Expr MeanSquare(Expr[] errors) => MeanSquare(i => errors[i]);
}
