using Sweep.Analysis.SteadyStates;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Effective;

/// <summary>An entry of a matrix that is not zero.</summary>
internal readonly record struct MatrixEntry(int Row, int Column, Expr Value);

/// <summary>
/// The equations of the infected states while infection is rare, x' = (F − V) x, with the uninfected states and time
/// left as variables. No input is bound yet.
/// </summary>
internal sealed class RareInfection
{
    private readonly Expr[] seeds;
    private readonly Func<Expr[], Expr[]> seed;

    /// <param name="states">The infected states.</param>
    /// <param name="seeds">The variable that stands for a few cases in each.</param>
    /// <param name="seed">Turns the model's formulas into formulas of those.</param>
    private RareInfection(IReadOnlyList<State> states, Expr[] seeds, Func<Expr[], Expr[]> seed)
    {
        States = states;
        this.seeds = seeds;
        this.seed = seed;
        Infections = Seeded(states.Select(state => state.NewInfections));
        Transitions = Seeded(states.Select(state => state.Transitions));
        F = Derivatives(Infections);
        V = Derivatives(Transitions);
    }

    /// <summary>The infected states that number the rows and columns.</summary>
    public IReadOnlyList<State> States { get; }

    /// <summary>Each state's new infections, of which <see cref="F"/> is the derivative.</summary>
    public Expr[] Infections { get; }

    /// <summary>Each state's net loss in other ways, of which <see cref="V"/> is the derivative.</summary>
    public Expr[] Transitions { get; }

    public MatrixEntry[] F { get; }

    public MatrixEntry[] V { get; }

    /// <summary>The entries of V off its diagonal, negated: the rates at which one state feeds another.</summary>
    public IEnumerable<Expr> Transfers => V.Where(entry => entry.Row != entry.Column).Select(entry => -entry.Value);

    /// <summary>For some of the infected states, where nobody is infected.</summary>
    public static RareInfection WithoutInfection(Model model, IReadOnlyList<State> states)
    {
        var others = model.States
            .Where(state => state.IsInfected)
            .Except(states)
            .ToDictionary(s => s.Symbol, _ => Expr.Zero);
        return new(states, [.. states.Select(state => state.Symbol)], formulas =>
            ExprGraph.Substitute(formulas, others));
    }

    /// <summary>For all of them, in the course of an epidemic, where the head counts include the infected.</summary>
    public static RareInfection DuringEpidemic(Model model)
    {
        State[] states = [.. model.States.Where(state => state.IsInfected)];
        var seeds = Array.ConvertAll(states, state => Expr.Variable("#seed " + state.Name));
        var seedOf = states.Select(state => state.Symbol).Zip(seeds).ToDictionary();
        return new(states, seeds, formulas => HeadCounts.Seed(model, formulas, seedOf));
    }

    /// <summary>Entries rewritten in one call, without those that become zero.</summary>
    public static MatrixEntry[] Rewrite(MatrixEntry[] entries, Func<IReadOnlyList<Expr>, Expr[]> rewrite) =>
    [
        .. entries.Zip(rewrite(Array.ConvertAll(entries, entry => entry.Value)), (entry, value) =>
            entry with { Value = value })
            .Where(entry => !entry.Value.IsZero),
    ];

    /// <summary>The value of each state just after an event.</summary>
    public Expr[] After(ModelEvent item)
    {
        var assigned = item.Assignments.ToDictionary(assignment => assignment.Target, assignment => assignment.Value);
        return Seeded(States.Select(state => assigned.GetValueOrDefault(state.Symbol, state.Symbol)));
    }

    /// <summary>The matrix by which an event multiplies a few cases.</summary>
    public MatrixEntry[] Jump(ModelEvent item) => Derivatives(After(item));

    private Expr[] Seeded(IEnumerable<Expr> formulas) => [.. Switches.JustInside(seed([.. formulas]), seeds)];

    private MatrixEntry[] Derivatives(Expr[] formulas)
    {
        var none = seeds.ToDictionary(variable => variable, _ => Expr.Zero);
        var rows = Calculus.SparseJacobian(formulas, seeds);
        return Rewrite(
            [.. rows.SelectMany((row, i) => row.Select(entry => new MatrixEntry(i, entry.Key, entry.Value)))],
            entries => ExprGraph.Substitute(entries, none));
    }
}
