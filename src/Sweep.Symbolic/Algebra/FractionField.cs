namespace Sweep.Symbolic.Algebra;

/// <summary>
/// Exact algebra on formulas. Its atoms are variables, and whatever is no sum, product, ratio or whole power, such as
/// exp(−μτ). One thread uses it, for one task.
/// </summary>
internal sealed class FractionField
{
    // A higher power is left as an atom, since a sum would have to multiply it out.
    private const int MaxExponent = 32;

    private readonly List<Expr> atoms = [];
    private readonly Dictionary<Expr, Fraction> converted = [];

    /// <param name="variables">The variables, in the order in which terms and factors are written.</param>
    /// <param name="budget">What bounds the work.</param>
    public FractionField(IEnumerable<Expr> variables, Budget budget)
    {
        Budget = budget;
        foreach (var variable in variables)
        {
            Atom(variable);
        }
    }

    public Budget Budget { get; }

    public Factoring Factoring { get; } = new();

    public Expr this[char atom] => atoms[atom];

    public Fraction Of(Expr formula)
    {
        foreach (var node in ExprGraph.InOrder([formula], converted.ContainsKey))
        {
            Budget.Spend(1);
            if (node.Op is not (Op.Add or Op.Subtract or Op.Negate or Op.Table))
            {
                converted[node] = Convert(node);
            }
        }

        return Operand(formula);
    }

    /// <summary>
    /// What the terms share stays factored. Only the rest is multiplied out, added, and factored anew.
    /// </summary>
    public Fraction Sum(params IEnumerable<Fraction> terms)
    {
        var all = terms.Where(term => !term.IsZero).ToList();
        if (all.Count < 2)
        {
            return all.FirstOrDefault(Fraction.Zero);
        }

        var common = Fraction.Common(all, powers => powers.Min());
        return common * Factoring.Of(all.Select(term => Expand(term / common)).Aggregate((sum, term) => sum + term));
    }

    /// <summary>The formula of a fraction, with each factor multiplied out.</summary>
    public Expr Plain(Fraction fraction) => Product(fraction, Plain);

    /// <summary>The terms that are added come first, and within each kind those with the earliest atoms.</summary>
    public Expr Plain(Polynomial polynomial) => Expr.Sum(
        from term in polynomial.Terms.OrderBy(term => term.Key, StringComparer.Ordinal)
        orderby term.Value.Sign < 0, term.Key.Length == 0
        let powers = term.Key.GroupBy(atom => atom).Select(same => Expr.Pow(this[same.Key], same.Count()))
        select Scaled(term.Value, powers, []));

    /// <summary>The formula of a fraction, from those of its factors. The shortest factors come first.</summary>
    public static Expr Product(Fraction fraction, Func<Polynomial, Expr> write)
    {
        IEnumerable<Expr> Side(int sign) => fraction.Powers
            .Where(factor => Math.Sign(factor.Value) == sign)
            .OrderBy(factor => factor.Key.Length)
            .ThenBy(factor => factor.Key.Atoms, StringComparer.Ordinal)
            .Select(factor => Expr.Pow(write(factor.Key), sign * factor.Value));

        return Scaled(fraction.Coefficient, Side(1), Side(-1));
    }

    // A number is written as a ratio where that is shorter, as in x/2 and 2x/3, and otherwise as a decimal.
    private static Expr Scaled(Rational number, IEnumerable<Expr> above, IEnumerable<Expr> below)
    {
        if (number.Sign < 0)
        {
            return -Scaled(number.Abs(), above, below);
        }

        var ratio = number.Numerator.IsOne ? $"/{number.Denominator}" : $"{number.Numerator}/{number.Denominator}";
        var isRatio = ratio.Length < number.Digits;
        Expr numerator = isRatio ? (double)number.Numerator : number.Value;
        Expr denominator = isRatio ? (double)number.Denominator : 1;
        return above.Aggregate(numerator, (product, factor) => product * factor)
            / below.Aggregate(denominator, (product, factor) => product * factor);
    }

    private Polynomial Expand(Fraction whole) => whole.Powers
        .SelectMany(factor => Enumerable.Repeat(factor.Key, factor.Value))
        .Aggregate(new Polynomial(Budget, "", whole.Coefficient), (product, factor) => product * factor);

    private Fraction Convert(Expr node) => node.Op switch
    {
        Op.Constant when double.IsFinite(node.Value) => Rational.Nearest(node.Value),
        Op.Constant => throw new NoFormulaException("a part of it is not a finite number"),
        Op.Variable => Atom(node),
        Op.Multiply => Operand(node[0]) * Operand(node[1]),
        Op.Divide => Operand(node[0]) / Operand(node[1]),
        Op.Power when double.IsInteger(node[1].Value) && Math.Abs(node[1].Value) <= MaxExponent =>
            Fraction.One.Times(Operand(node[0]), (int)node[1].Value),
        _ => Atom(Expr.Apply(node.Op, Array.ConvertAll(node.Operands.ToArray(), Simplified))),
    };

    private Expr Simplified(Expr operand) => operand.Op == Op.Table ? operand : Plain(Operand(operand));

    // A sum is converted whole, when it is first used, so that its partial sums are never factored.
    private Fraction Operand(Expr node)
    {
        if (!converted.TryGetValue(node, out var fraction))
        {
            fraction = Sum(Terms.Of(node).Select(term => Rational.Nearest(term.Count) * converted[term.Node]));
            converted[node] = fraction;
        }

        return fraction;
    }

    /// <summary>Has a formula count as an atom from now on.</summary>
    public Fraction Atom(Expr node)
    {
        if (node.IsConstant)
        {
            return Convert(node);
        }

        if (!converted.TryGetValue(node, out var fraction))
        {
            converted[node] = fraction = Fraction.Of(new Polynomial(Budget, $"{(char)atoms.Count}", 1));
            atoms.Add(node);
        }

        return fraction;
    }
}
