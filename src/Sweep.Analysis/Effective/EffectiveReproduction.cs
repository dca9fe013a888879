using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Numerics.Graphs;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Effective;

/// <summary>
/// Writes Rt, the spectral radius of F V⁻¹ at the state and time of the moment, as a formula that a solver can follow.
/// Threads share it.
/// </summary>
internal sealed class EffectiveReproduction(Model model, SignChecks signs)
{
    /// <summary>
    /// The most states that new infections may enter. The matrix is written out, and has their square.
    /// </summary>
    public const int MaxEnteredStates = 256;

    /// <summary>The most infected states.</summary>
    public const int MaxInfectedStates = 1024;

    /// <summary>
    /// The most operations that V⁻¹ may take. Only travel of the infected between all groups comes near it.
    /// </summary>
    public const int MaxElimination = 1_000_000;

    // The greatest of several radii has kinks, each of which the solver has to watch.
    private const int MaxClosedBlocks = 4;

    private readonly Lazy<Dictionary<Expr, Expr>> formulas = new(() => Write(model, signs));

    /// <summary>The variable that stands for the number of the <see cref="Failure"/> of Rt at the moment.</summary>
    public static Expr Fault { get; } = Expr.Variable("#Rt fault");

    public static bool IsIn(params IEnumerable<Expr> formulas) =>
        ExprGraph.Variables(formulas).Overlaps([Measure.Rt, Fault]);

    /// <summary>Bound formulas with Rt written out. It is NaN wherever the next-generation checks fail.</summary>
    public Expr[] Replace(Expr[] bound) => IsIn(bound) ? ExprGraph.Substitute(bound, formulas.Value) : bound;

    private static Dictionary<Expr, Expr> Write(Model model, SignChecks signs)
    {
        RequireAtMost(model, model.States.Count(state => state.IsInfected), MaxInfectedStates, "infected states");
        var entries = model.States.Count(state => !state.NewInfections.IsZero);
        RequireAtMost(model, entries, MaxEnteredStates, "states that new infections enter");

        var system = RareInfection.DuringEpidemic(model);
        var n = system.States.Count;
        var f = RareInfection.Rewrite(system.F, signs.Bind).ToLookup(entry => entry.Row);
        var v = Dense(RareInfection.Rewrite(system.V, signs.Bind), n);
        var plan = EliminationPlan.For(n, (i, j) => !v[i][j].IsZero);
        var work = plan.Sum(step =>
            ((long)step.Rows.Length * step.Columns.Length) + ((long)f.Count * step.Rows.Length));
        RequireAtMost(model, work, MaxElimination, "operations to invert V");

        // The other rows of F V⁻¹ are zero, and add nothing to its radius.
        var lu = new SymbolicLu(v);
        var stays = f.Select(row => lu.Solve(v.Select((_, i) => i == row.Key ? Expr.One : Expr.Zero))).ToArray();
        Expr[][] matrix = [.. f.Select(row => Array.ConvertAll(stays, stay =>
            Expr.Sum(
                row.Where(entry => !stay[entry.Column].IsZero).Select(entry => entry.Value * stay[entry.Column]))))];
        var fault = SignChecks.FirstOf(
        [
            (signs.AnyIsNegative(system.F.Select(entry => entry.Value)), Failure.NegativeInfections),
            (signs.AnyIsNegative(system.Transfers), Failure.UnstableTransitions),
            .. PivotChecks(system, lu, signs),
        ]);
        return new() { [Fault] = fault, [Measure.Rt] = Expr.If(fault, double.NaN, Radius(matrix)) };
    }

    private static void RequireAtMost(Model model, long count, int limit, string what)
    {
        if (count > limit)
        {
            throw Place.Whole(
                model.Source.File,
                $"Rt is limited to {Spelling.Count(limit)} {what}, and this model has {Spelling.Count(count)}",
                "use fewer groups, or write the reproduction number of one group as a definition");
        }
    }

    // With the right signs, V is a non-singular M-matrix exactly if its pivots are all positive.
    private static (Expr, Failure)[] PivotChecks(RareInfection system, SymbolicLu lu, SignChecks signs)
    {
        var diagonal = system.V.Where(entry => entry.Row == entry.Column).ToDictionary(e => e.Row, e => e.Value);
        var sizes = signs.Bind(TermSizes.Of([.. system.States.Select((_, i) => diagonal.GetValueOrDefault(i, 0))]));
        var pivots = sizes.Select((size, i) => (Value: lu.Pivot(i), Noise: TermSizes.Rounding * size)).ToArray();
        var bounds = signs.BoundsWithin(pivots.Select(pivot => pivot.Value));
        return
        [
            (
                SignChecks.Any(pivots.Where(p => bounds[p.Value].Low < 0).Select(p => p.Value < -p.Noise)),
                Failure.UnstableTransitions),
            (
                SignChecks.Any(pivots.Where(p => bounds[p.Value].Low <= 0).Select(p => p.Value <= p.Noise)),
                Failure.SingularTransitions),
        ];
    }

    private static Expr Radius(Expr[][] k)
    {
        var blocks = Reachability
            .Components(Reachability.Links(k.Length, (i, j) => !k[i][j].IsZero), [.. k.Select(_ => true)])
            .Select(block => Enumerable.Range(0, k.Length).Where(i => block[i]).ToArray())
            .Where(block => block is not [var alone] || !k[alone][alone].IsZero)
            .ToList();
        if (blocks.Count > MaxClosedBlocks || blocks.Exists(block => block.Length > 2))
        {
            return PerronRoot.Of(k);
        }

        var radii = blocks.Select(block => block is [var i, var j]
            ? (0.5 * (k[i][i] + k[j][j]))
                + Expr.Sqrt((0.25 * Expr.Pow(k[i][i] - k[j][j], 2)) + Expr.Max(0, k[i][j] * k[j][i]))
            : k[block[0]][block[0]]);
        return radii.DefaultIfEmpty(Expr.Zero).Aggregate(Expr.Max);
    }

    private static Expr[][] Dense(MatrixEntry[] entries, int n)
    {
        Expr[][] matrix = [.. Enumerable.Range(0, n).Select(_ => Enumerable.Repeat(Expr.Zero, n).ToArray())];
        foreach (var (row, column, value) in entries)
        {
            matrix[row][column] = value;
        }

        return matrix;
    }
}
