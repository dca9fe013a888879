using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;
using static Sweep.Analysis.Reproduction.Guarded;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Where x' = b − M x comes to rest, as formulas. Each conserved total has an anchor, a state in which it collects.
/// Without the anchors M is an M-matrix, so the rest point attracts, and one factorization gives it and the totals.
/// </summary>
internal sealed class AffineRest
{
    private readonly int n;
    private readonly Expr[] inflow;
    private readonly Expr[] inflowSizes;
    private readonly Expr[][] matrix;
    private readonly Expr[][] sizes;
    private readonly int[] anchors;
    private readonly int[] others;
    private readonly SymbolicLu lu;

    private AffineRest(int n, Expr[] values, Expr[] valueSizes)
    {
        this.n = n;
        (inflow, inflowSizes) = (values[..n], valueSizes[..n]);
        matrix = Table(i => j => -values[((j + 1) * n) + i]);
        sizes = Table(i => j => valueSizes[((j + 1) * n) + i]);
        anchors = FindAnchors();
        others = [.. Enumerable.Range(0, n).Except(anchors)];
        lu = new SymbolicLu(WithoutAnchors(matrix));
    }

    /// <summary>The rest of the free states, or null if their equations are not affine.</summary>
    public static Guarded? Of(DiseaseFreeSystem system, ModelFamily family)
    {
        var formulas = Conservation.RatesAndSlopes(system.Rates, system.Free);
        if (!FlowProgram.IsAffineIn(system.Free, family.Bind(formulas)))
        {
            return null;
        }

        var empty = system.Free.ToDictionary(state => state, _ => Expr.Zero);
        Expr[] AtZero(Expr[] exprs) => ExprGraph.Substitute(family.Bind(exprs), empty);
        return new AffineRest(system.Free.Count, AtZero(formulas), AtZero(TermSizes.Of(formulas))).From(family.Bind(system.Start));
    }

    private Guarded From(Expr[] start)
    {
        var rest = Spread(-1, lu.Solve(others.Select(i => inflow[i])));
        var modes = anchors.Select(a => Spread(a, lu.Solve(others.Select(i => -matrix[i][a])))).ToArray();
        var laws = anchors.Select(a => Spread(a, lu.SolveTransposed(others.Select(j => -matrix[a][j])))).ToArray();
        var shortfall = start.Zip(rest, (a, b) => a - b).ToArray();
        var overlap = new SymbolicLu([.. laws.Select(law => modes.Select(mode => Dot(law, mode)).ToArray())]);
        var amounts = overlap.Solve(laws.Select(law => Dot(law, shortfall)));
        Expr[] state = [.. rest.Select((value, i) => value + Dot(amounts, modes.Select(mode => mode[i])))];

        Expr[] conditions =
        [
            IsMMatrix(WithoutAnchors(matrix), WithoutAnchors(sizes), lu),
            .. anchors.Select((_, k) => overlap.Pivot(k) > 0.5),
            .. laws.Select(law => Cancels(law, inflow, inflowSizes)),
            .. anchors.SelectMany(a => modes.Select(mode => Cancels(mode, matrix[a], sizes[a]))),
            .. state.Select(value => (value >= 0) & (value < double.PositiveInfinity)),
        ];
        return new Guarded(state, All(conditions));
    }

    private static Expr Cancels(Expr[] weights, Expr[] values, Expr[] valueSizes) =>
        IsRounding(Dot(weights, values), Dot(weights.Select(Expr.Abs), valueSizes));

    // A guess from arbitrary inputs. The conditions check it in each scenario.
    private int[] FindAnchors()
    {
        var draws = 0;
        var numbers = ExprGraph.Evaluate([.. matrix.Concat(sizes).SelectMany(row => row)], _ => Conservation.Arbitrary(draws++));
        var modes = new LeftNullSpace(n);
        modes.Find(numbers.AsSpan(0, n * n), numbers.AsSpan(n * n));
        return [.. Enumerable.Range(0, modes.Count).Select(modes.Owner)];
    }

    // A vector over all states, from its values at those that are not anchors and a 1 at one anchor.
    private Expr[] Spread(int anchor, Expr[] values)
    {
        var vector = Enumerable.Range(0, n).Select(i => i == anchor ? Expr.One : Expr.Zero).ToArray();
        for (var k = 0; k < others.Length; k++)
        {
            vector[others[k]] = values[k];
        }

        return vector;
    }

    private Expr[][] WithoutAnchors(Expr[][] whole) => [.. others.Select(i => others.Select(j => whole[i][j]).ToArray())];

    private Expr[][] Table(Func<int, Func<int, Expr>> entry) =>
        [.. Enumerable.Range(0, n).Select(i => Enumerable.Range(0, n).Select(entry(i)).ToArray())];
}
