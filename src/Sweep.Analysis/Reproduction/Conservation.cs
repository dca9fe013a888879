using Sweep.Analysis.Scenarios;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>A weighted sum of states that never changes.</summary>
/// <param name="Owner">A state whose weight is 1 here and 0 in every other law of the set.</param>
/// <param name="Weights">The weight of each state.</param>
internal sealed record ConservationLaw(int Owner, double[] Weights);

/// <summary>Finds the linear invariants of a system: the weights that cancel its rates and their slopes everywhere.</summary>
internal static class Conservation
{
    /// <summary>Far apart, so that a flow is seen even if it starts only above or below some level.</summary>
    public static ReadOnlySpan<double> SampleScales => [1, 1e-6, 1e9];

    /// <summary>
    /// The laws of a family at t = 0, over its states without the tallies, that hold whatever the varied inputs are.
    /// A law is owned by its first uninfected state, if it has one.
    /// </summary>
    public static ConservationLaw[] Laws(ModelFamily family)
    {
        var states = family.Model.States.Where(s => !s.IsTally).ToList();
        var space = Sample(
            [.. states.Select(s => s.Rate)],
            [.. states.Select(s => s.Symbol)],
            variable => variable.Equals(Expr.Time) ? 0 : family.Bind(variable) is { IsConstant: true } bound ? bound.Value : null);
        space.PreferOwners([.. states.Select((s, i) => (s.IsInfected ? 1e-30 : 1) / (1.0 + i))]);
        return Rows(space);
    }

    /// <summary>
    /// The laws that hold at the given values. A variable given no value takes several arbitrary ones, so that only
    /// laws that hold whatever it is are found. Pass formulas with their parameters unbound where you can.
    /// </summary>
    public static ConservationLaw[] Laws(IReadOnlyList<Expr> rates, IReadOnlyList<Expr> states, Func<Expr, double?> valueOf) =>
        Rows(Sample(rates, states, valueOf));

    /// <summary>The rates, and then the Jacobian column by column.</summary>
    public static Expr[] RatesAndSlopes(IReadOnlyList<Expr> rates, IReadOnlyList<Expr> states)
    {
        var jacobian = Calculus.Jacobian(rates, states);
        return [.. rates, .. Enumerable.Range(0, states.Count).SelectMany(j => jacobian.Select(row => row[j]))];
    }

    /// <summary>A fixed sequence of numbers between 0.1 and 0.9 with no relation among them.</summary>
    public static double Arbitrary(int index)
    {
        var bits = (ulong)(index + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 29)) * 0x94D049BB133111EB;
        return 0.1 + (0.8 * Math.ScaleB(bits >> 11, -53));
    }

    private static LeftNullSpace Sample(IReadOnlyList<Expr> rates, IReadOnlyList<Expr> states, Func<Expr, double?> valueOf)
    {
        var formulas = RatesAndSlopes(rates, states);
        Expr[] both = [.. formulas, .. TermSizes.Of(formulas)];
        var isState = states.ToHashSet();
        var (vectors, sizes) = (new List<double>(), new List<double>());
        var draws = 0;
        foreach (var scale in SampleScales)
        {
            var values = ExprGraph.Evaluate(
                both, variable => isState.Contains(variable) ? scale * Arbitrary(draws++) : valueOf(variable) ?? Arbitrary(draws++));
            vectors.AddRange(values.AsSpan(0, formulas.Length));
            sizes.AddRange(values.AsSpan(formulas.Length));
        }

        var space = new LeftNullSpace(states.Count);
        space.Find([.. vectors], [.. sizes]);
        return space;
    }

    private static ConservationLaw[] Rows(LeftNullSpace space) =>
        [.. Enumerable.Range(0, space.Count).Select(k => new ConservationLaw(space.Owner(k), space[k].ToArray()))];
}
