namespace Sweep.Symbolic.Algebra;

/// <summary>
/// Writes fractions as a paper would: with factors that are positive, and with the sums of the model kept whole within
/// them, as in (σ + μ)(γ + μ) − σγ.
/// </summary>
/// <param name="field">The field that the fractions are from.</param>
/// <param name="sums">The sums to look for.</param>
/// <param name="valueOf">Typical values of the variables, which settle each factor's sign.</param>
internal sealed class CompactForm(FractionField field, IReadOnlyList<Polynomial> sums, Func<Expr, double> valueOf)
{
    // How many ways to split a polynomial are followed to the end. The one that looks best at first nearly always is.
    private const int SplitsTried = 2;

    private readonly Dictionary<Polynomial, Expr> written = [];
    private readonly Dictionary<Polynomial, bool> isNegative = [];

    /// <summary>The formulas of the factors that have been written so far.</summary>
    public IEnumerable<Expr> Factors => written.Values;

    /// <summary>How many names and numbers it takes to write a formula, where a named part takes one.</summary>
    public static double LengthOf(Expr formula, Func<Expr, bool>? isNamed = null)
    {
        var lengths = new Dictionary<Expr, double>();
        foreach (var node in ExprGraph.InOrder([formula], isNamed))
        {
            lengths[node] = Math.Max(1, node.Operands.ToArray().Sum(operand => lengths.GetValueOrDefault(operand, 1)));
        }

        return lengths.GetValueOrDefault(formula, 1);
    }

    public static Expr Shortest(params IEnumerable<Expr> forms) => forms.MinBy(form => LengthOf(form))!;

    public Expr Of(Fraction fraction) => FractionField.Product(Oriented(fraction), Of);

    /// <summary>A sum that is kept as one, behind the factors that all its terms have.</summary>
    public Expr SumOf(IReadOnlyList<Fraction> terms) => SumOf(terms, isInner: false);

    private Expr SumOf(IReadOnlyList<Fraction> terms, bool isInner)
    {
        if (terms.Count < 2)
        {
            return terms.Count == 0 ? Expr.Zero : Of(terms[0]);
        }

        // A factor is shared as far as all the terms have it above the line, or all below.
        var common = Fraction.Common(terms, powers => Math.Max(powers.Min(), 0) + Math.Min(powers.Max(), 0));
        common *= Oriented(common).Coefficient;
        if (terms.All(term => Oriented(term).Coefficient.Sign < 0))
        {
            common = -common;
        }

        var front = Of(common);
        var sum = Nested([.. terms.Select(term => term / common)]);
        var isAboveLine = front.Op == Op.Divide && (isInner || front[0].IsConstant);
        return isAboveLine ? front[0] * sum / front[1] : front * sum;
    }

    /// <summary>Brackets the terms that share the commonest factor, as the later stages of a chain do.</summary>
    private Expr Nested(List<Fraction> terms)
    {
        var sharing = terms
            .SelectMany(term => term.Powers, (term, factor) => (Term: term, Factor: (factor.Key, factor.Value > 0)))
            .GroupBy(use => use.Factor, use => use.Term)
            .MaxBy(users => users.Count())?.ToList();
        if (sharing is not { Count: > 1 })
        {
            return Expr.Sum(terms.Select(Of));
        }

        var others = SumOf([.. terms.Except(sharing)], isInner: true);
        var bracketed = SumOf(sharing, isInner: true);
        return sharing[0] == terms[0] ? bracketed + others : others + bracketed;
    }

    /// <summary>
    /// The same value, with factors that may be the negatives of the field's own. It is only for writing.
    /// </summary>
    private Fraction Oriented(Fraction fraction)
    {
        var coefficient = fraction.Coefficient;
        var powers = new Dictionary<Polynomial, int>();
        foreach (var (factor, power) in fraction.Powers)
        {
            if (!isNegative.TryGetValue(factor, out var turns))
            {
                turns = factor.Terms.Values.Any(number => number.Sign < 0)
                    && ExprGraph.Evaluate([field.Plain(factor)], valueOf)[0] is var value
                    && (value < 0 || (value == 0 && factor.Terms.GetValueOrDefault("")?.Sign < 0));
                isNegative[factor] = turns;
            }

            powers[turns ? factor * -1 : factor] = power;
            coefficient *= turns && int.IsOddInteger(power) ? -1 : 1;
        }

        return new(coefficient, powers);
    }

    private Expr Of(Polynomial factor)
    {
        if (!written.TryGetValue(factor, out var formula))
        {
            var splits = factor.Terms.Count > 2 && factor.Leading.Length > 1 ? Splits(factor) : [];
            var best = splits.OrderBy(split => split.Length).Take(SplitsTried);
            written[factor] = formula = Shortest(best.Select(Of).Prepend(field.Plain(factor)));
        }

        return formula;
    }

    private Expr Of(Split split)
    {
        var product = Of(Fraction.Of(split.Divisor) * field.Factoring.Of(split.Quotient));
        var remainder = Of(field.Factoring.Of(split.Remainder));
        return LengthOf(remainder) < LengthOf(product) ? remainder + product : product + remainder;
    }

    /// <summary>The ways to write it as divisor · quotient + remainder that are shorter than it is.</summary>
    private IEnumerable<Split> Splits(Polynomial factor)
    {
        var divisors = sums.Where(sum => sum.Terms.Count < factor.Terms.Count && sum.Atoms.All(factor.Atoms.Contains))
            .Concat(factor.Atoms.Select(atom => factor.Term($"{atom}")));
        foreach (var divisor in divisors)
        {
            var atoms = string.Concat(divisor.Terms.Keys);
            foreach (var pivot in divisor.Terms.Keys.Where(term => term.Any(atom => atoms.AsSpan().Count(atom) == 1)))
            {
                var (quotient, remainder) = factor.Divide(divisor, pivot);
                var split = new Split(divisor, quotient, remainder);
                if (split.Length < factor.Length)
                {
                    yield return split;
                }
            }
        }
    }

    private sealed record Split(Polynomial Divisor, Polynomial Quotient, Polynomial Remainder)
    {
        public int Length { get; } = Divisor.Length + Quotient.Length + Remainder.Length;
    }
}
