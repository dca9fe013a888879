using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>Estimates the largest size of an eigenvalue of the Jacobian, in a few operations and whatever the states' units.</summary>
internal static class FastestRate
{
    // With this weight the estimate is exact for two states that exchange at one rate.
    private const double ExchangeWeight = 3;
    private const double Least = 1e-200;

    /// <summary>Its square, from each state's derivative by itself and its loops through one other state. Next to nothing where a derivative is infinite.</summary>
    public static Expr Squared(Dynamics dynamics)
    {
        var jacobian = Calculus.Jacobian(dynamics.Rates, dynamics.Symbols);
        var squares = jacobian.Select((row, i) =>
        {
            var loops = Expr.Sum(row.Select((derivative, j) => i == j ? Expr.Zero : derivative * jacobian[j][i]));
            return (row[i] * row[i]) + (ExchangeWeight * Expr.Max(loops, 0));
        });

        // What does not depend on the states comes first, so that a kernel works out its maximum once.
        var greatest = squares.Distinct().OrderBy(dynamics.Varies).Aggregate(Expr.Constant(Least), (most, square) => Expr.Max(square, most));
        return Expr.If(greatest < 1 / Least, greatest, Least);
    }
}
