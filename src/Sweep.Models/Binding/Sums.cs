using System.Collections.Immutable;
using Sweep.Models.Syntax;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>
/// Writes out sums over indices. A sum over a row of a table becomes one product of that row with a vector which all
/// the rows share, so that a model of n groups has about n operations and not n².
/// </summary>
internal sealed class Sums(Scope scope, ScopeBinder binder)
{
    /// <summary>A shorter row costs little when it is written out, and then keeps the order of its terms.</summary>
    private const int MinRowLength = 12;

    /// <summary>
    /// Bounds the definitions that are looked through, and the terms that brackets are multiplied out to.
    /// </summary>
    private const int MaxDefinitions = 8;
    private const int MaxTerms = 64;

    private readonly Dictionary<Formula, (int Number, List<string> Indices)> known =
        new(ReferenceEqualityComparer.Instance);

    private readonly Dictionary<string, Expr> sums = [];
    private readonly Dictionary<string, Expr> vectors = [];

    private Indices Indices => scope.Indices;

    public Expr Over(IReadOnlyList<string> summed, Formula body, IndexValues values)
    {
        var key = KeyOf(body, values, summed);
        if (!sums.TryGetValue(key, out var sum))
        {
            var outer = summed.SkipLast(1).ToList();
            binder.Spend(Indices.Combinations(outer), body.Place);
            sum = outer.Count == 0
                ? Over(new Factor(body, values, summed[0]), Indices[summed[0]])
                : Expr.Sum(Indices.Over(outer, values).Select(each => Over([summed[^1]], body, each)));
            sums[key] = sum;
        }

        return sum;
    }

    private Expr Over(Factor body, IndexSet set) =>
        (set.Count >= MinRowLength ? TryCompact(body, set) : null) ?? Expr.Sum(Items([body], set));

    private Expr? TryCompact(Factor body, IndexSet set)
    {
        var unfinished = binder.Definitions.Unfinished;
        try
        {
            var terms = Split(body, set, 0).Where(term => !term.Outer.IsZero);
            return Expr.Sum(terms.Select(term => term.Outer * Product(term, set)));
        }
        catch (InputException) when (binder.Definitions.Unfinished == unfinished)
        {
            // The split may have parted a guard such as (j > i) from what it guards. The sum is then written out term
            // by term, where any true fault is reported.
            return null;
        }
    }

    private Expr Product(Term term, IndexSet set)
    {
        if (term.Row is { } row)
        {
            return Expr.Dot(row.Table, row.Offset, row.Stride, Vector(term.Inner, set));
        }

        var weights = term.Inner.FindAll(IsWeight);
        if (weights.IsEmpty)
        {
            return Shared(sums, term.Inner, set, Expr.Sum);
        }

        var numbers = NumberTable.Of([.. Items(weights, set).Select(weight => weight.Value)]);
        return Expr.Dot(numbers, 0, 1, Vector(term.Inner.RemoveAll(IsWeight), set));
    }

    private Expr Vector(ImmutableList<Factor> factors, IndexSet set) =>
        Shared(vectors, factors, set, items => Expr.Vector([.. items]));

    private Expr Shared(
        Dictionary<string, Expr> built,
        ImmutableList<Factor> factors,
        IndexSet set,
        Func<IEnumerable<Expr>, Expr> build)
    {
        var key = set.Indices[0]
            + string.Concat(factors.Select(f => (f.Divides ? "/" : "*") + KeyOf(f.Formula, f.Values, [f.Index])));
        if (!built.TryGetValue(key, out var shared))
        {
            built[key] = shared = build(Items(factors, set));
        }

        return shared;
    }

    /// <summary>The product of some factors at each label of the summed index.</summary>
    private IEnumerable<Expr> Items(ImmutableList<Factor> factors, IndexSet set) =>
        Enumerable.Range(0, set.Count).Select(position => factors.Aggregate(Expr.One, (product, factor) =>
        {
            // As in any product, (j > 1)*x[j - 1] does not ask for the element before the first.
            var value = product.IsZero
                ? Expr.One
                : binder.Bind(factor.Formula, factor.Values.With(factor.Index, set, position));
            return factor.Divides ? product / value : product * value;
        }));

    /// <summary>Whether a factor is a number that differs from row to row, as <c>exp(-abs(i - j))</c> is.</summary>
    private bool IsWeight(Factor factor) =>
        Describe(factor.Formula).Indices.Count > 1 && factor.Formula.Parts().All(part => part switch
        {
            Reference index => Indices.Contains(index.Name),
            Invocation call => Functions.Accepts(call) && scope.Find(call.Name) is null,
            _ => part is not Subscripted,
        });

    /// <summary>A summand as terms with at most one row of a table each.</summary>
    private List<Term> Split(Factor part, IndexSet set, int definitions)
    {
        List<Term> SplitInner(Formula inner) => Split(part with { Formula = inner }, set, definitions);

        binder.Spend(1, part.Formula.Place);
        if (!Describe(part.Formula).Indices.Contains(part.Index))
        {
            return [new Term(binder.Bind(part.Formula, part.Values), null, [])];
        }

        var terms = part.Formula switch
        {
            Bracketed brackets => SplitInner(brackets.Inner),
            Prefixed { Operator: "-" } negative => Negated(SplitInner(negative.Operand)),
            Subscripted { AtStart: false, Subscripts.Count: > 1 } element =>
                SplitElement(element, part, set, definitions),
            Chain chain when chain.IsSum || chain.IsProduct => SplitChain(chain, part, SplitInner),
            _ => null,
        };
        var hasRow = terms?.Exists(term => term.Row is not null || term.Inner.Exists(IsWeight)) ?? false;
        return hasRow ? terms! : [new Term(Expr.One, null, [part])];
    }

    private List<Term>? SplitChain(Chain chain, Factor part, Func<Formula, List<Term>> split)
    {
        var terms = split(chain.Operands[0]);
        foreach (var (symbol, operand) in chain.Operators.Zip(chain.Operands.Skip(1)))
        {
            if (chain.IsProduct && terms.TrueForAll(term => term.Outer.IsZero))
            {
                return [new Term(Expr.Zero, null, [])];
            }

            var next = symbol == "/" ? [Divisor(part with { Formula = operand })] : split(operand);
            if (chain.IsProduct && terms.Count * next.Count > MaxTerms)
            {
                return null;
            }

            if (chain.IsSum)
            {
                terms.AddRange(symbol == "-" ? Negated(next) : next);
            }
            else
            {
                terms = [.. terms.SelectMany(_ => next, (a, b) => a.Times(b))];
            }
        }

        return terms;
    }

    private Term Divisor(Factor divisor) => Describe(divisor.Formula).Indices.Contains(divisor.Index)
        ? new Term(Expr.One, null, [divisor with { Divides = true }])
        : new Term(1 / binder.Bind(divisor.Formula, divisor.Values), null, []);

    private List<Term>? SplitElement(Subscripted element, Factor part, IndexSet set, int definitions)
    {
        var axes = Enumerable.Range(0, element.Subscripts.Count)
            .Where(axis => Describe(element.Subscripts[axis]).Indices.Contains(part.Index)).ToList();
        if (scope.Find(element.Name) is not { } named || named.Shape.Sets.Count != element.Subscripts.Count
            || axes is not [var along] || element.Subscripts[along] is not Reference
            || !named.Shape.Sets[along].HasSameOrder(set))
        {
            return null;
        }

        var first = binder.ElementOf(named.Shape, element, part.Values.With(part.Index, set, 0));
        if (named.Table is { } table)
        {
            var stride = named.Shape.Sets.Skip(along + 1).Aggregate(1, (count, later) => count * later.Count);
            return [new Term(Expr.One, new Row(table, first, stride, part), [])];
        }

        if (named is not { Kind: StatementKind.Definition, Lines.All: [{ IsGeneral: true } line] })
        {
            return null;
        }

        var body = new Factor(line.Statement.Value, line.ValuesAt(first), line.FreeIndices[along]);
        var followsLeftSide = body.Formula.Parts().Any(inner => inner is ListOf or Invocation { Name: "table" });
        return followsLeftSide || definitions == MaxDefinitions ? null : Split(body, set, definitions + 1);
    }

    private static List<Term> Negated(List<Term> terms) => terms.ConvertAll(term => term with { Outer = -term.Outer });

    /// <summary>What the sum of a formula depends on: the formula, and the labels of its other indices.</summary>
    private string KeyOf(Formula formula, IndexValues values, IReadOnlyList<string> summed)
    {
        var (number, free) = Describe(formula);
        var labels = free.Select(index => summed.Contains(index) ? -1 : values.Find(index)?.Position);
        return FormattableString.Invariant($"{number}:{string.Join(',', summed)}:{string.Join(',', labels)}");
    }

    private (int Number, List<string> Indices) Describe(Formula formula)
    {
        if (!known.TryGetValue(formula, out var description))
        {
            known[formula] = description = (known.Count, [.. Indices.FreeIn(formula)]);
        }

        return description;
    }

    /// <summary>
    /// A part of a summand, with the name that the summed index has there and the labels of the others.
    /// </summary>
    private sealed record Factor(Formula Formula, IndexValues Values, string Index, bool Divides = false);

    private sealed record Row(NumberTable Table, int Offset, int Stride, Factor Written);

    /// <summary>
    /// A product of what stays outside the sum, a row of a table, and the factors that remain within.
    /// </summary>
    private sealed record Term(Expr Outer, Row? Row, ImmutableList<Factor> Inner)
    {
        public Term Times(Term other) => new(
            Outer * other.Outer,
            Row ?? other.Row,
            [.. Inner, .. Row is not null && other.Row is { } second ? new[] { second.Written } : [], .. other.Inner]);
    }
}
