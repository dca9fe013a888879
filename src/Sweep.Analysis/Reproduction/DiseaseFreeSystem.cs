using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// A model with nobody infected, at t = 0 and with its <c>dfe</c> values put in. The formulas are over the
/// <see cref="Free"/> states and the inputs, none of them bound yet.
/// </summary>
internal sealed class DiseaseFreeSystem
{
    /// <param name="family">The model and its inputs.</param>
    /// <param name="among">The names of the infected states that F and V are over; none for all of them.</param>
    public DiseaseFreeSystem(ModelFamily family, IReadOnlyCollection<string> among)
    {
        var states = family.Model.States;
        var allInfected = states.Where(s => s.IsInfected).ToList();
        Infected = among.Count == 0 ? allInfected : [.. allInfected.IntersectBy(among, s => s.Name)];
        var pinned = states.Where(s => s is { IsInfected: false, IsTally: false, DiseaseFreeValue: not null }).ToList();
        var free = states.Where(s => s is { IsInfected: false, IsTally: false, DiseaseFreeValue: null }).ToList();
        var values = allInfected.ToDictionary(s => s.Symbol, _ => Expr.Zero);
        values[Expr.Time] = Expr.Zero;
        pinned.ForEach(s => values[s.Symbol] = s.DiseaseFreeValue!);
        Expr[] Here(IEnumerable<Expr> formulas) => ExprGraph.Substitute(Products.Expand([.. formulas]), values);

        Free = [.. free.Select(s => s.Symbol)];
        Rates = Here(free.Select(s => s.Rate));
        Start = [.. Populations.WithoutInfection(family).Where((_, i) => free.Contains(states[i]))];
        State = Here(states.Select(s => s.IsTally ? Expr.Zero : s.Symbol));
        Held = [.. allInfected, .. pinned];
        HeldRates = Here(Held.Select(s => s.Rate));
        Imports = [.. HeldRates.Take(allInfected.Count)];
        PinnedJacobian = PinnedStability.Jacobian([.. free, .. pinned], Here);

        Expr[] infected = [.. Infected.Select(s => s.Symbol)];
        Expr[] Jacobian(Func<State, Expr> formula) =>
            Here(Calculus.Jacobian(Switches.JustInside(Products.Expand([.. Infected.Select(formula)]), infected), infected).SelectMany(row => row));

        F = Jacobian(s => s.NewInfections);
        V = Jacobian(Transitions);
    }

    public IReadOnlyList<State> Infected { get; }

    /// <summary>The states that must settle: neither infected, pinned nor tallies.</summary>
    public IReadOnlyList<Expr> Free { get; }

    public IReadOnlyList<Expr> Rates { get; }

    /// <summary>Where the free states start from.</summary>
    public IReadOnlyList<Expr> Start { get; }

    /// <summary>The value of every state of the model; a tally's is zero.</summary>
    public IReadOnlyList<Expr> State { get; }

    /// <summary>The infected states and then the pinned ones, whose values are given.</summary>
    public IReadOnlyList<State> Held { get; }

    /// <summary>Their rates, which must vanish at a true disease-free state.</summary>
    public IReadOnlyList<Expr> HeldRates { get; }

    /// <summary>The rates of the infected states among them.</summary>
    public IReadOnlyList<Expr> Imports { get; }

    /// <summary>See <see cref="PinnedStability.Jacobian"/>.</summary>
    public IReadOnlyList<Expr> PinnedJacobian { get; }

    /// <summary>The derivatives of new infections by the infected states, row by row.</summary>
    public IReadOnlyList<Expr> F { get; }

    /// <summary>The derivatives of every other transfer out of the infected states, row by row.</summary>
    public IReadOnlyList<Expr> V { get; }

    /// <summary>
    /// A state's new infections less its rate. The terms that both have are struck out, which costs no digits and
    /// keeps V as sparse as the model.
    /// </summary>
    private static Expr Transitions(State state) => Expr.Sum(Terms.Of(state.NewInfections - state.Rate).Select(term => term.Count * term.Node));
}
