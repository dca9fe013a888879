namespace Sweep.Symbolic.Algebra;

/// <summary>
/// Factors polynomials. It finds every factor of one that is linear in some atom, as nearly all in compartmental
/// models are. A factor that it misses makes a formula longer, but never wrong.
/// </summary>
internal sealed class Factoring
{
    private readonly Dictionary<Polynomial, Fraction> known = [];
    private readonly List<Polynomial> irreducibles = [];

    public Fraction Of(Polynomial polynomial)
    {
        if (polynomial.Atoms.Length == 0)
        {
            return polynomial.IsZero ? Fraction.Zero : polynomial.Terms[""];
        }

        if (!known.TryGetValue(polynomial, out var factors))
        {
            known[polynomial] = factors = Find(polynomial);
        }

        return factors;
    }

    // All multiples of a factor must come to the same polynomial, or they would not cancel. Of them, this picks the
    // one with the fewest and shortest numbers: 2a + b rather than a + 0.5b, but a + 0.7b rather than 10a + 7b.
    private static Rational ScaleOf(Polynomial polynomial)
    {
        var sizes = polynomial.Terms.Keys.OrderDescending(Monomials.Order)
            .Select(monomial => polynomial.Terms[monomial].Abs())
            .ToList();
        var distinct = sizes.Distinct().ToList();
        var scale = distinct.Append(distinct.Aggregate(Rational.GreatestCommonDivisor))
            .MinBy(candidate => sizes.Sum(size => size == candidate ? 0 : 2 + (size / candidate).Digits));
        return scale! * polynomial.Terms[polynomial.Leading].Sign;
    }

    private Fraction Find(Polynomial polynomial)
    {
        foreach (var candidate in Candidates(polynomial))
        {
            if (polynomial.Over(candidate) is { } quotient)
            {
                return Fraction.Of(candidate) * Of(quotient);
            }
        }

        var scale = ScaleOf(polynomial);
        irreducibles.Add(polynomial * (1 / scale));
        return scale * Fraction.Of(irreducibles[^1]);
    }

    private IEnumerable<Polynomial> Candidates(Polynomial polynomial)
    {
        // A factor that lacks an atom divides each coefficient of that atom's powers, and so the shortest of them.
        static Polynomial Shortest(IEnumerable<Polynomial> coefficients) =>
            coefficients.Where(coefficient => !coefficient.IsZero).MinBy(coefficient => coefficient.Length)!;

        var shared = polynomial.Leading.Where(atom => polynomial.Terms.Keys.All(monomial => monomial.Contains(atom)));
        if (shared.Any())
        {
            return [polynomial.Term($"{shared.First()}")];
        }

        // If it is linear in an atom, then only one of its factors has that atom.
        var splits = polynomial.Atoms.Select(polynomial.CoefficientsOf).ToList();
        if (splits.FindAll(coefficients => coefficients.Count == 2) is [_, ..] linear)
        {
            return Of(Shortest(linear.SelectMany(coefficients => coefficients))).Powers.Keys;
        }

        return
        [
            .. splits.SelectMany(coefficients => Of(Shortest(coefficients)).Powers.Keys).Distinct(),
            .. irreducibles.FindAll(factor => factor.Atoms == polynomial.Atoms),
        ];
    }
}
