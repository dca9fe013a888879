using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>Tells which flows bring new infections, once the infected states are known.</summary>
internal static class NewInfections
{
    /// <summary>
    /// The flows from uninfected to infected states, and those that enter by contact with the infected.
    /// </summary>
    public static List<Movement> Among(
        IReadOnlyList<Expr> states, StateSet infected, TermMatching matching, Drivers drivers)
    {
        bool IsByContact(Movement inflow) => drivers.IsContact(inflow.Rate) && drivers.Of(inflow.Rate).Meets(infected)
            && !(drivers.Of(inflow.Rate) - infected).IsEmpty;

        var inflows = matching.Movements.FindAll(movement => infected.Has(movement.To));
        var found = inflows.FindAll(inflow => inflow.IsTransfer ? !infected.Has(inflow.From) : IsByContact(inflow));

        // Infection of N - I has the form of logistic growth. It is growth in a state that is filled in another way.
        var reduced = inflows.ToLookup(
            inflow => IsIntoRemainder(inflow, states, matching) && drivers.Of(inflow.Rate).Meets(infected));
        var filled = found.Count == 0 ? [] : reduced[false].Select(inflow => inflow.To).ToHashSet();
        return [.. found.Union(reduced[true].Where(inflow => !filled.Contains(inflow.To)))];
    }

    /// <summary>
    /// Whether a flow from nowhere is in proportion to what its state leaves of a total, as beta*I*(N - I) is.
    /// </summary>
    public static bool IsIntoRemainder(Movement inflow, IReadOnlyList<Expr> states, TermMatching matching) =>
        !inflow.IsTransfer && Monomial.One.Times(inflow.Rate).Powers
            .Any(factor => factor.Value > 0 && matching.Expansion.IsRemainder(factor.Key, states[inflow.To]));
}
