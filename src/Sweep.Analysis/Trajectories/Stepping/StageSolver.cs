using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// Solves the linear systems (shift·I − J) x = b of an implicit step, with J the Jacobian at its start. The matrix is
/// factored without exchanging rows: a poor pivot spoils the error estimate, and at the shorter step that follows the
/// diagonal dominates.
/// </summary>
internal sealed class StageSolver
{
    private const int MaxEntriesWrittenIn = 150;

    // Beyond this many components, a dense block such as a contact matrix costs too much to factor at every step. It is
    // left out of the factors and brought in by iterating. Each round gains one order in the step.
    private const int MaxComponentsFactoredWhole = 512;
    private const int Refinements = 3;

    private readonly LaneState lanes;
    private readonly RoutineBuilder routine;
    private readonly SymbolicLu? writtenIn;
    private readonly Func<Slots, Action<Frame>>? solveInPlace;
    private readonly Coupling? coupling;

    /// <summary>Adds the factoring to the routine.</summary>
    public StageSolver(LaneState lanes, RoutineBuilder routine, Expr shift)
    {
        this.lanes = lanes;
        this.routine = routine;
        var dynamics = lanes.Dynamics;
        var count = lanes.State.Length;
        var (rates, lumps) = count <= MaxComponentsFactoredWhole
            ? (Products.Expand(dynamics.Rates), [])
            : Products.Lumped(dynamics.Rates);
        var jacobian = Calculus.SparseJacobian(rates, dynamics.Symbols);
        var lu = new LaneLu(count, (i, j) => jacobian[i].ContainsKey(j), lanes.Builder.Lanes);
        var derivatives = ExprGraph.Substitute(
            [.. lu.Entries.Select(entry => jacobian[entry.Row].GetValueOrDefault(entry.Column, Expr.Zero))], lumps);
        var entries = AtStart(lanes, derivatives)
            .Zip(lu.Entries, (derivative, at) => (at.Row == at.Column ? shift : 0) - derivative)
            .ToArray();
        if (entries.Length <= MaxEntriesWrittenIn && !routine.HasLoops)
        {
            var byPlace = lu.Entries.Zip(entries).ToDictionary();
            var indices = Enumerable.Range(0, count).ToArray();
            writtenIn = new SymbolicLu(
                [.. indices.Select(i => indices.Select(j => byPlace.GetValueOrDefault((i, j), 0)).ToArray())]);
            return;
        }

        var matrix = lanes.Builder.Results(entries.Length);
        routine.Then(matrix.Assign(entries));
        routine.Then(frame => lu.Factor(frame[matrix]));
        solveInPlace = slots => frame => lu.Solve(frame[matrix], frame[slots]);
        coupling = lumps.Count > 0 ? CouplingOf(rates, lumps) : null;
    }

    /// <summary>
    /// Derivatives of the equations at the start of the step. A fractional power's, infinite at zero, is left out.
    /// </summary>
    public static Expr[] AtStart(LaneState lanes, Expr[] derivatives)
    {
        var values = lanes.Dynamics.At(derivatives, lanes.Now.State, lanes.Time);
        return ExprGraph.InOrder(values).Exists(node => node.Op is Op.Power or Op.Sqrt)
            ? Array.ConvertAll(values, value => Expr.If(Expr.IsFinite(value), value, 0))
            : values;
    }

    /// <summary>Adds a solve to the routine.</summary>
    public Expr[] Solve(IEnumerable<Expr> right)
    {
        if (solveInPlace is null)
        {
            return routine.Milestone(writtenIn!.Solve(right));
        }

        var unknowns = routine.NewVariables(lanes.State.Length);
        var slots = Slots.Of(unknowns);
        routine.Then(slots.Assign(right));
        if (coupling is var (guess, given, improve))
        {
            routine.Copy(slots, given);
            for (var round = 0; round < Refinements; round++)
            {
                routine.Then(solveInPlace(slots));
                routine.Copy(slots, guess);
                routine.Then(improve);
                routine.Copy(guess, slots);
            }
        }

        routine.Then(solveInPlace(slots));
        return LaneState.Values(unknowns);
    }

    private Coupling CouplingOf(Expr[] rates, Dictionary<Expr, Expr> lumps)
    {
        var symbols = lanes.Dynamics.Symbols;
        var guess = lanes.Builder.NewVariables(symbols.Length);
        var given = lanes.Builder.NewVariables(symbols.Length);
        var ofLumps =
            Calculus.DirectionalDerivatives([.. lumps.Values], symbols.Zip(LaneState.Values(guess)).ToDictionary());
        var leftOut = Calculus.DirectionalDerivatives(rates, lumps.Keys.Zip(ofLumps).ToDictionary());
        var products = AtStart(lanes, ExprGraph.Substitute(leftOut, lumps));
        var improve = lanes.Builder.Add(guess.Select((slot, i) => slot.Assign(given[i] + products[i])));
        return new Coupling(Slots.Of(guess), Slots.Of(given), improve);
    }

    /// <summary>
    /// A kernel that replaces a guess at x by b plus the left-out part of the Jacobian times that guess.
    /// </summary>
    private sealed record Coupling(Slots Guess, Slots Given, Kernel Improve);
}
