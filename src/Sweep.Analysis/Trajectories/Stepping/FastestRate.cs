using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// Estimates the size of the Jacobian's largest eigenvalue, in a few operations and whatever the states' units.
/// </summary>
internal static class FastestRate
{
    // With this weight the estimate is exact for two states that exchange at one rate.
    private const double ExchangeWeight = 3;
    private const double Least = 1e-200;

    /// <summary>The derivatives' gap over the states' gap, for two points that differ in its mode.</summary>
    public static Expr Between(Instant one, Instant other, ErrorNorm norm)
    {
        Expr Gap(Expr[] a, Expr[] b) => norm.MeanSquare(i => a[i] - b[i]);

        return Expr.Sqrt(Gap(one.Derivatives, other.Derivatives) / Gap(one.State, other.State));
    }

    /// <summary>
    /// Its square, from each state's effect on itself, directly and through one other state. It is next to nothing
    /// where a derivative is infinite.
    /// </summary>
    public static Expr Squared(Dynamics dynamics)
    {
        var (rates, lumps) = Products.Lumped(dynamics.Rates);
        var jacobian = Calculus.SparseJacobian(rates, dynamics.Symbols);
        Expr Entry(int i, int j) => jacobian[i].GetValueOrDefault(j, Expr.Zero);
        Expr[] squares = [.. jacobian.Select((row, i) =>
        {
            var loops = Expr.Sum(row.Keys.Where(j => j != i).Select(j => row[j] * Entry(j, i)));
            return (Entry(i, i) * Entry(i, i)) + (ExchangeWeight * Expr.Max(loops, 0));
        })];

        // What does not depend on the states comes first, so that a kernel works out its maximum once.
        var greatest = ExprGraph.Substitute(squares, lumps).Distinct()
            .OrderBy(dynamics.Varies)
            .Aggregate(Expr.Constant(Least), (most, square) => Expr.Max(square, most));
        return Expr.If(greatest < 1 / Least, greatest, Least);
    }
}
