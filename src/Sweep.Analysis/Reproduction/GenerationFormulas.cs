using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Numerics.Graphs;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;
using static Sweep.Analysis.Reproduction.Guarded;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// The next-generation matrix and its spectral radius as formulas of the free states and the varied inputs.
/// </summary>
internal static class GenerationFormulas
{
    // Past these sizes the code would take longer to compile than it saves.
    private const int MaxSquaredBlock = 5;
    private const int MaxElimination = 8000;
    private const int SparseRow = 3;
    private const int Squarings = 9;

    /// <summary>
    /// F V⁻¹ row by row, cut down to the states that new infections enter: its other rows are zero and add nothing to
    /// the radius. Null if it is too large to write out.
    /// </summary>
    public static Guarded? Matrix(DiseaseFreeSystem system, ModelFamily family)
    {
        if (system.IsLarge)
        {
            return null;
        }

        var n = system.Infected.Count;
        var transitions = system.V.Dense();
        var f = Rows(family.Bind(system.F.Dense()), n);
        var v = Rows(family.Bind(transitions), n);
        var entered = Enumerable.Range(0, n).Where(i => f[i].Any(entry => !entry.IsZero)).DefaultIfEmpty(0).ToArray();
        var transfers = v.Sum(row => row.Count(entry => !entry.IsZero));
        if (transfers > SparseRow * n && entered.Length * transfers > MaxElimination)
        {
            return null;
        }

        var lu = new SymbolicLu(v);
        var stays =
            entered.Select(j => lu.Solve(Enumerable.Range(0, n).Select(i => i == j ? Expr.One : Expr.Zero))).ToArray();
        Expr[] conditions =
        [
            IsSteadyAndStable(system, family),
            .. f.SelectMany(row => row).Select(entry => entry >= 0),
            IsMMatrix(v, Rows(family.Bind(TermSizes.Of(transitions)), n), lu),
        ];
        return new Guarded([.. entered.SelectMany(i => stays.Select(stay => Dot(f[i], stay)))], All(conditions));
    }

    /// <summary>That the held states do not move, and that a disease-free state with pins is not unstable.</summary>
    public static Expr IsSteadyAndStable(DiseaseFreeSystem system, ModelFamily family) => All(
    [
        .. family.Bind(system.HeldRates).Zip(family.Bind(TermSizes.Of(system.HeldRates)), IsRounding),
        .. system.PinnedJacobians.Select(jacobian => PinnedStability.Holds(jacobian, family)),
    ]);

    /// <summary>The radius of each irreducible block, whose greatest is R0. Null if a block is too large.</summary>
    public static Guarded? BlockRadii(Guarded matrix)
    {
        var k = Rows(matrix.Values, Order(matrix));
        var blocks = Reachability.Blocks(Reachability.Links(k.Length, (i, j) => !k[i][j].IsZero));
        if (blocks.Exists(block => block.Length > MaxSquaredBlock))
        {
            return null;
        }

        var radii = blocks.ConvertAll(block => Radius([.. block.Select(i => block.Select(j => k[i][j]).ToArray())]));
        Expr[] conditions =
        [
            matrix.Holds,
            .. radii.Select(radius => radius.Holds & (radius.Value < double.PositiveInfinity)),
        ];
        return new Guarded([.. radii.Select(radius => radius.Value)], All(conditions));
    }

    public static Expr Greatest(Guarded radii) => radii.Values.Aggregate(Expr.Max);

    public static int Order(Guarded matrix) => (int)Math.Sqrt(matrix.Values.Count);

    private static (Expr Value, Expr Holds) Radius(Expr[][] k) => k switch
    {
        [[var a]] => (a, Expr.One),
        [[var a, var b], [var c, var d]] =>
            ((0.5 * (a + d)) + Expr.Sqrt((0.25 * (a - d) * (a - d)) + (b * c)), Expr.One),
        _ => BySquaring(k),
    };

    // Hundreds of steps of the power method in a few products. The shift stops a host–vector cycle from alternating
    // for ever. For a positive x the radius lies among the (K x)ᵢ / xᵢ, so their agreement proves it.
    private static (Expr Value, Expr Holds) BySquaring(Expr[][] k)
    {
        var all = Enumerable.Range(0, k.Length).ToArray();
        Expr[][] Square(Expr[][] m, Expr factor) =>
            [.. m.Select(row => all.Select(j => Dot(row, m.Select(other => other[j])) * factor).ToArray())];
        Expr Trace(Expr[][] m) => Expr.Sum(all.Select(i => m[i][i]));

        var shift = Expr.Sqrt(Trace(Square(k, 0.25 / k.Length)));
        Expr[][] power = [.. k.Select((row, i) => row.Select((entry, j) => i == j ? entry + shift : entry).ToArray())];
        for (var step = 0; step < Squarings; step++)
        {
            power = Square(power, step % 3 == 0 ? Expr.Pow(Trace(power), -2) : Expr.One);
        }

        var x = power.Select(Expr.Sum).ToArray();
        var image = k.Select(row => Dot(row, x)).ToArray();
        var radius = Expr.Sum(image) / Expr.Sum(x);
        var agreements = all.Select(i => Expr.Abs(image[i] - (radius * x[i])) < SpectralRadius.Agreement * image[i]);
        return (radius, All(agreements));
    }
}
