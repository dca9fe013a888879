using Sweep.Symbolic;

namespace Sweep.Kernels;

/// <summary>
/// Rewrites formulas as sums of terms that each have one fixed coefficient, which a kernel then hoists:
/// (1 − η)(β₀I + β₁H)/N becomes c₀I + c₁H. Values change by rounding alone.
/// </summary>
internal sealed class Regrouping
{
    private const int MaxDistributedTerms = 6;

    private readonly Dictionary<Expr, List<Term>> sums = [];
    private readonly Dictionary<Expr, int> uses;
    private readonly Dictionary<Expr, int> divisions = [];
    private readonly Dictionary<Expr, int> depths = [];

    private Regrouping(IReadOnlyList<Expr> formulas) => uses = ExprGraph.UseCounts(formulas);

    public static Expr[] Apply(IReadOnlyList<Expr> formulas, Func<Expr, bool> isVarying)
    {
        var regrouping = new Regrouping(formulas);
        var order = ExprGraph.InOrder(formulas);
        foreach (var quotient in order.Where(node => node.Op == Op.Divide))
        {
            regrouping.divisions[quotient[1]] = regrouping.divisions.GetValueOrDefault(quotient[1]) + 1;
        }

        foreach (var node in order)
        {
            if (node.Op == Op.Variable ? isVarying(node) : node.Operands.ToArray().Any(regrouping.sums.ContainsKey))
            {
                regrouping.sums[node] = regrouping.Regroup(node);
            }
        }

        return SharedSums.AsProducts([.. formulas.Select(regrouping.Whole)]);
    }

    private List<Term> Regroup(Expr node) => node.Op switch
    {
        Op.Variable => [new Term(1, node)],
        Op.Add => Merge(Terms(node[0]), Terms(node[1])),
        Op.Subtract => Merge(Terms(node[0]), Scale(Terms(node[1]), -1)),
        Op.Negate => Scale(Terms(node[0]), -1),
        Op.Multiply when !sums.ContainsKey(node[0]) => Scale(Terms(node[1]), node[0]),
        Op.Multiply when !sums.ContainsKey(node[1]) => Scale(Terms(node[0]), node[1]),
        Op.Multiply => [Product(OneTerm(node[0]), OneTerm(node[1]))],
        Op.Divide when !sums.ContainsKey(node[1]) => Scale(Terms(node[0]), 1 / node[1]),
        Op.Divide => [Quotient(OneTerm(node[0]), node[1])],
        _ => [new Term(1, Make(node.Op, Array.ConvertAll(node.Operands.ToArray(), Whole)))],
    };

    // A sum that several formulas use is computed once, not spread into each.
    private List<Term> Terms(Expr node) =>
        sums.TryGetValue(node, out var terms) && uses[node] == 1 ? terms : [OneTerm(node)];

    private Term OneTerm(Expr node) =>
        !sums.TryGetValue(node, out var terms) ? new Term(node, 1)
        : terms is [var only] ? only
        : new Term(1, Whole(node));

    private Term Product(Term a, Term b) => new(a.Coefficient * b.Coefficient, Make(Op.Multiply, a.Factor, b.Factor));

    private Term Quotient(Term numerator, Expr divisor) => divisions[divisor] > 1
        ? Product(numerator, new Term(1, Make(Op.Divide, 1, Whole(divisor))))
        : numerator with { Factor = Make(Op.Divide, numerator.Factor, Whole(divisor)) };

    // Distributing an input over a long sum would turn each of the sum's constants into a slot of its own.
    private List<Term> Scale(List<Term> terms, Expr by) => terms.Count > MaxDistributedTerms && !by.IsConstant
        ? [new Term(by, Sum(terms))]
        : terms.ConvertAll(term => term with { Coefficient = by * term.Coefficient });

    private static List<Term> Merge(List<Term> terms, List<Term> more)
    {
        foreach (var term in more)
        {
            var like = terms.FindIndex(other => other.Factor.Equals(term.Factor));
            if (like < 0)
            {
                terms.Add(term);
            }
            else
            {
                terms[like] = term with { Coefficient = terms[like].Coefficient + term.Coefficient };
            }
        }

        return terms;
    }

    private Expr Whole(Expr node) => sums.TryGetValue(node, out var terms) ? Sum(terms) : node;

    // The terms that take longest to compute come last, so that the others are summed meanwhile.
    private Expr Sum(List<Term> terms) => terms.OrderBy(term => depths.GetValueOrDefault(term.Factor))
        .Aggregate(Expr.Zero, (sum, term) => Make(Op.Add, sum, Make(Op.Multiply, term.Coefficient, term.Factor)));

    private Expr Make(Op op, params Expr[] operands)
    {
        var made = Expr.Apply(op, operands);
        if (made.Operands.Length > 0)
        {
            depths.TryAdd(made, 1 + operands.Max(operand => depths.GetValueOrDefault(operand)));
        }

        return made;
    }

    private readonly record struct Term(Expr Coefficient, Expr Factor);
}
