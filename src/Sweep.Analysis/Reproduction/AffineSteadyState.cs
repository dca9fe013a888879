using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Symbolic;
using static Sweep.Analysis.Reproduction.Guarded;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Where x' = b − M x settles, as formulas. Each conserved total has an anchor, a state in which it collects.
/// Without the anchors M is an M-matrix, so the steady state attracts, and one factorization gives it and the totals.
/// </summary>
internal sealed class AffineSteadyState
{
    // Beyond this order of a block, or these operations to eliminate it, finding the numbers is quicker. Operations on
    // varied inputs must be compiled, where the others only fold to constants.
    private const int MaxOrder = 512;
    private const double MaxWork = 600_000;
    private const double MaxCompiledWork = 50_000;

    private readonly int n;
    private readonly Expr[] inflow;
    private readonly Expr[] inflowSizes;
    private readonly Expr[][] matrix;
    private readonly Expr[][] sizes;
    private readonly int[] anchors;
    private readonly int[] others;
    private readonly SymbolicLu lu;

    private AffineSteadyState(ModelFamily family, Expr[] states, Expr[] rates, Expr[] jacobian)
    {
        var empty = states.ToDictionary(state => state, _ => Expr.Zero);
        Expr[] AtZero(IReadOnlyList<Expr> formulas) => ExprGraph.Substitute(family.Bind(formulas), empty);
        var entries = Array.ConvertAll(jacobian, entry => entry.IsZero ? entry : -entry);
        n = states.Length;
        inflow = AtZero(rates);
        inflowSizes = AtZero(TermSizes.Of(rates));
        matrix = Rows(AtZero(entries), n);
        sizes = Rows(AtZero(TermSizes.Of(entries)), n);

        // Weights that cancel every row are a mix of states that stays as it is, so a total collects there.
        anchors = new Conservation(family, states, Rows(jacobian, n)).Owners;
        others = [.. Enumerable.Range(0, n).Except(anchors)];

        // Where states pass people back and forth, a slow death rate would be lost in the pivots' subtractions.
        var losses = n > 1 && anchors.Length == 0 ? Losses(Rows(entries, n)) : null;
        lu = new SymbolicLu(WithoutAnchors(matrix), columnSums: losses is null ? null : AtZero(losses));
        foreach (var (i, size) in AtZero(TermSizes.Of(losses ?? [])).Index())
        {
            sizes[i][i] = size;
        }
    }

    /// <summary>
    /// The steady values of the free states, or null if their equations are not affine or are too many together. States
    /// that do not act on one another, as those of separate groups often do not, are solved apart.
    /// </summary>
    public static Guarded? Of(DiseaseFreeSystem system, ModelFamily family)
    {
        var jacobian = SparseFormulas.Jacobian(system.Rates, system.Free);
        var blocks = jacobian.Blocks();
        bool IsTooLarge(SparseFormulas block) => block.Order > MaxOrder
            || block.EliminationWork() > MaxWork
            || (block.EliminationWork() > MaxCompiledWork && family.Bind(block.Entries).Any(e => !e.IsConstant));
        if (blocks.Exists(block => IsTooLarge(block.Matrix))
            || !SteadyStateSystem.IsAffineIn(system.Free, family.Bind(system.Rates), family.Bind(jacobian.Entries)))
        {
            return null;
        }

        var start = family.Bind(system.Start);
        var values = new Expr[system.Free.Count];
        var conditions = new List<Expr>();
        foreach (var (members, matrix) in blocks)
        {
            Expr[] Own(IReadOnlyList<Expr> all) => Array.ConvertAll(members, i => all[i]);
            var steady =
                new AffineSteadyState(family, Own(system.Free), Own(system.Rates), matrix.Dense()).From(Own(start));
            conditions.Add(steady.Holds);
            foreach (var (i, value) in members.Zip(steady.Values))
            {
                values[i] = value;
            }
        }

        return new Guarded(values, All(conditions));
    }

    // The sum of each column, with the transfers between states struck out. Null if some state gains on the whole.
    private static Expr[]? Losses(Expr[][] rows)
    {
        var columns = rows.Select((_, j) => Terms.Of(Expr.Sum(rows.Select(row => row[j]))).ToList()).ToList();
        return columns.TrueForAll(terms => terms.TrueForAll(term => term.Count > 0 && !(term.Node.Value < 0)))
            ? [.. columns.Select(terms => Expr.Sum(terms.Select(term => term.Count * term.Node)))]
            : null;
    }

    private Guarded From(Expr[] start)
    {
        var forced = Spread(-1, lu.Solve(others.Select(i => inflow[i])));
        var modes = anchors.Select(a => Spread(a, lu.Solve(others.Select(i => -matrix[i][a])))).ToArray();
        var laws = anchors.Select(a => Spread(a, lu.SolveTransposed(others.Select(j => -matrix[a][j])))).ToArray();
        var shortfall = start.Zip(forced, (a, b) => a - b).ToArray();
        var overlap = new SymbolicLu([.. laws.Select(law => modes.Select(mode => Dot(law, mode)).ToArray())]);
        var amounts = overlap.Solve(laws.Select(law => Dot(law, shortfall)));
        Expr[] state = [.. forced.Select((value, i) => value + Dot(amounts, modes.Select(mode => mode[i])))];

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

    private Expr[][] WithoutAnchors(Expr[][] whole) =>
        [.. others.Select(i => others.Select(j => whole[i][j]).ToArray())];
}
