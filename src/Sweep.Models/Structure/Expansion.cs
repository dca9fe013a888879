using Sweep.Symbolic;
using Term = Sweep.Symbolic.Terms.Term;

namespace Sweep.Models.Structure;

/// <summary>
/// Multiplies out the terms of equations so that they can be matched, and leaves whole the brackets that a modeller
/// means as one factor: a force of infection, a head count, a saturation, or the susceptible written as N - I.
/// Exact algebra would not serve here, since it cancels and refactors the very terms that are to be matched.
/// </summary>
internal sealed class Expansion
{
    /// <summary>A term that would multiply out to more is left as it is.</summary>
    private const int MaxMonomials = 256;

    private readonly HashSet<Expr> moving;
    private readonly HashSet<Expr> sharedSums;
    private readonly Dictionary<Expr, List<Term>> termsOf = [];

    public Expansion(IReadOnlyList<Expr> states, IReadOnlyList<Movement> terms)
    {
        moving = ExprGraph.Dependents(terms.Select(term => term.Rate), states.ToHashSet().Contains);
        sharedSums = SumsIn(terms.Where(term => term.From == Movement.Nowhere));
        sharedSums.IntersectWith(SumsIn(terms.Where(term => term.To == Movement.Nowhere)));
    }

    /// <summary>Whether a part of the terms depends on a state.</summary>
    public bool Moves(Expr node) => moving.Contains(node);

    /// <summary>The monomials of a term in the equation of a state.</summary>
    public List<Monomial> Of(Expr term, Expr state)
    {
        var whole = Monomial.One.Times(term);
        var done = new List<Monomial>();
        var pending = new Stack<Monomial>([whole]);
        for (var left = MaxMonomials; pending.TryPop(out var next); left--)
        {
            var sum = next.Powers.Keys.FirstOrDefault(factor => IsMultipliedOut(factor, next, state));
            if (sum is null)
            {
                done.Add(next);
                continue;
            }

            if (TermsOf(sum).Count + pending.Count > left)
            {
                return [whole];
            }

            var rest = next.Where(factor => !factor.Equals(sum));
            foreach (var (node, count) in Enumerable.Reverse(TermsOf(sum)))
            {
                pending.Push(rest.Scaled(count).Times(node));
            }
        }

        return done;
    }

    /// <summary>
    /// Whether a factor is what is left of a total when a state, and perhaps others, are taken from it.
    /// </summary>
    public bool IsRemainder(Expr factor, Expr state)
    {
        if (!factor.IsSum)
        {
            return false;
        }

        bool IsShareOfState(Expr term) =>
            Monomial.One.Times(term).Powers.Where(part => part.Value > 0 && Moves(part.Key)).ToList() is [var only]
            && Counts(only.Key, state);

        var terms = TermsOf(factor);
        return terms.TrueForAll(term => Moves(term.Node) == (term.Count < 0))
            && terms.Exists(term => term.Count > 0)
            && terms.Exists(term => IsShareOfState(term.Node));
    }

    /// <summary>Whether a factor is a state, or a total that has it as a term.</summary>
    public bool Counts(Expr factor, Expr state) =>
        factor.Equals(state)
            || (factor.IsSum && TermsOf(factor).Exists(term => term.Node.Equals(state) && term.Count == 1));

    private static HashSet<Expr> SumsIn(IEnumerable<Movement> terms) =>
        [.. ExprGraph.InOrder(terms.Select(term => term.Rate)).Where(node => node.IsSum)];

    private bool IsMultipliedOut(Expr factor, Monomial product, Expr state)
    {
        if (!factor.IsSum || product.Powers[factor] != 1)
        {
            return false;
        }

        if (!Moves(factor))
        {
            return true;
        }

        var others = product.Powers.Count(other => other.Value > 0 && Moves(other.Key)) - 1;
        var terms = TermsOf(factor);
        if (others == 0)
        {
            // Births in proportion to a head count take nobody out of the states that it counts.
            return !(Counts(factor, state) && terms.TrueForAll(term => term is { Count: 1, Node.Op: Op.Variable }));
        }

        var isSaturation = others > 1 && terms.Exists(term => !Moves(term.Node));
        return !sharedSums.Contains(factor) && !isSaturation && !IsRemainder(factor, state);
    }

    /// <summary>The terms of a sum in the order in which they were written, with shared sums as single terms.</summary>
    private List<Term> TermsOf(Expr sum)
    {
        if (termsOf.TryGetValue(sum, out var known))
        {
            return known;
        }

        var terms = new List<Term>();
        var pending = new Stack<Term>([new(sum, 1)]);
        while (pending.TryPop(out var top))
        {
            var (node, count) = top;
            if (terms.Count + pending.Count > ModelLimits.States || !(node.IsSum || node.Op == Op.Negate)
                || IsForce(node, sum))
            {
                terms.Add(top);
                continue;
            }

            for (var i = node.Operands.Length - 1; i >= 0; i--)
            {
                pending.Push(new(node[i], Terms.SignOf(node, i) * count));
            }
        }

        return termsOf[sum] = terms;
    }

    // The force in (force + mu)*S must stay one factor, as it does in the term force*S that another state gains.
    private bool IsForce(Expr node, Expr within) =>
        !node.Equals(within) && Moves(node) && sharedSums.Contains(node) && !sharedSums.Contains(within);
}
