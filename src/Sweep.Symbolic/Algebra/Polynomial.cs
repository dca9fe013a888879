namespace Sweep.Symbolic.Algebra;

/// <summary>An immutable sum of <see cref="Monomials"/> with exact coefficients, none of them zero.</summary>
internal sealed class Polynomial : IEquatable<Polynomial>
{
    private readonly Dictionary<string, Rational> terms;
    private readonly Budget budget;
    private int? hash;

    public Polynomial(Budget budget, string monomial, Rational coefficient)
        : this(budget, [])
    {
        Accumulate(terms, monomial, coefficient);
    }

    private Polynomial(Budget budget, Dictionary<string, Rational> terms)
    {
        this.budget = budget;
        this.terms = terms;
    }

    public IReadOnlyDictionary<string, Rational> Terms => terms;

    public bool IsZero => terms.Count == 0;

    /// <summary>The atoms that it has, each once and in rising order.</summary>
    public string Atoms => field ??= string.Concat(string.Concat(terms.Keys).Distinct().Order());

    public string Leading => field ??= terms.Keys.Max(Monomials.Order)!;

    /// <summary>How many names and numbers it takes to write out.</summary>
    public int Length => terms.Keys.Sum(monomial => Math.Max(1, monomial.Length));

    public static Polynomial operator +(Polynomial a, Polynomial b)
    {
        Dictionary<string, Rational> sum = new(a.terms);
        b.AddTo(sum, "", Rational.One);
        return new(a.budget, sum);
    }

    public static Polynomial operator *(Polynomial a, Polynomial b)
    {
        Dictionary<string, Rational> product = [];
        foreach (var (monomial, coefficient) in b.terms)
        {
            a.AddTo(product, monomial, coefficient);
        }

        return new(a.budget, product);
    }

    public static Polynomial operator *(Polynomial a, Rational b) => a * new Polynomial(a.budget, "", b);

    /// <summary>A monomial, as a polynomial that shares this one's budget.</summary>
    public Polynomial Term(string monomial) => new(budget, monomial, Rational.One);

    /// <summary>Entry k is what multiplies the atom's kth power.</summary>
    public List<Polynomial> CoefficientsOf(char atom)
    {
        budget.Spend(terms.Count);
        var coefficients = new List<Polynomial>();
        foreach (var (monomial, coefficient) in terms)
        {
            var rest = monomial.Replace($"{atom}", "", StringComparison.Ordinal);
            while (coefficients.Count <= monomial.Length - rest.Length)
            {
                coefficients.Add(new(budget, []));
            }

            coefficients[monomial.Length - rest.Length].terms[rest] = coefficient;
        }

        return coefficients;
    }

    /// <summary>The quotient, or null if there would be a remainder.</summary>
    public Polynomial? Over(Polynomial divisor)
    {
        Dictionary<string, Rational> quotient = [];
        Dictionary<string, Rational> rest = new(terms);
        while (rest.Count > 0)
        {
            budget.Spend(1 + (rest.Count / 8));
            if (!TryReduce(rest, rest.Keys.Max(Monomials.Order)!, divisor, divisor.Leading, quotient))
            {
                return null;
            }
        }

        return new(budget, quotient);
    }

    /// <summary>
    /// Divides until no term of the remainder is a multiple of one term of the divisor. That term must have an atom
    /// which the divisor's others lack, or this need not end.
    /// </summary>
    public (Polynomial Quotient, Polynomial Remainder) Divide(Polynomial divisor, string pivot)
    {
        Dictionary<string, Rational> quotient = [];
        Dictionary<string, Rational> rest = new(terms);
        for (var hasReduced = true; hasReduced;)
        {
            budget.Spend(1 + (rest.Count / 4));
            hasReduced = false;
            foreach (var monomial in rest.Keys.ToList())
            {
                hasReduced |= rest.ContainsKey(monomial) && TryReduce(rest, monomial, divisor, pivot, quotient);
            }
        }

        return (new(budget, quotient), new(budget, rest));
    }

    public bool Equals(Polynomial? other) => other is not null && terms.Count == other.terms.Count
        && terms.All(term => term.Value == other.terms.GetValueOrDefault(term.Key));

    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    public override int GetHashCode() =>
        hash ??= terms.Keys.Aggregate(0, (all, monomial) => all ^ monomial.GetHashCode(StringComparison.Ordinal));

    private static bool TryReduce(
        Dictionary<string, Rational> rest,
        string monomial,
        Polynomial divisor,
        string pivot,
        Dictionary<string, Rational> quotient)
    {
        if (Monomials.Quotient(monomial, pivot) is not { } multiple)
        {
            return false;
        }

        var coefficient = rest[monomial] / divisor.terms[pivot];
        Accumulate(quotient, multiple, coefficient);
        divisor.AddTo(rest, multiple, coefficient * -1);
        return true;
    }

    private static void Accumulate(Dictionary<string, Rational> sum, string monomial, Rational coefficient)
    {
        var total = sum.TryGetValue(monomial, out var known) ? known + coefficient : coefficient;
        if (total.Sign == 0)
        {
            sum.Remove(monomial);
        }
        else
        {
            sum[monomial] = total;
        }
    }

    private void AddTo(Dictionary<string, Rational> sum, string monomial, Rational coefficient)
    {
        budget.Spend(terms.Count);
        foreach (var term in terms)
        {
            Accumulate(sum, Monomials.Product(term.Key, monomial), term.Value * coefficient);
        }
    }
}
