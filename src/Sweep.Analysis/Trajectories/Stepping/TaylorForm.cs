using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>The product or the quotient of two formulas that both move, and the variable that stands for it.</summary>
internal sealed record NonlinearTerm(Expr Symbol, Expr Left, Expr Right, bool IsQuotient)
{
    public Expr Of(Expr left, Expr right) => IsQuotient ? left / right : left * right;
}

/// <summary>
/// Rational equations, taken apart into formulas that are linear in the components, in some nonlinear terms and in
/// <see cref="Unit"/>. A linear formula gives its Taylor coefficient of any order from theirs of the same order, so
/// only the nonlinear terms need the lower orders.
/// </summary>
internal sealed class TaylorForm
{
    // Each doubling of a power is one more product.
    private const int MaxPower = 16;

    private readonly Dictionary<Expr, Linear> moving;
    private readonly Dictionary<Expr, Linear> knownTerms = [];
    private readonly List<List<NonlinearTerm>> levels = [];

    private TaylorForm(Expr[] symbols) =>
        moving = symbols.ToDictionary(symbol => symbol, symbol => new Linear(symbol, 0));

    /// <summary>The factor of every constant. Its coefficient is 1 at order 0, and 0 at the others.</summary>
    public static Expr Unit { get; } = Expr.Variable("#unit");

    /// <summary>The nonlinear terms. Those of a level depend only on the levels before it.</summary>
    public IReadOnlyList<IReadOnlyList<NonlinearTerm>> Levels => levels;

    public IEnumerable<NonlinearTerm> Terms => levels.SelectMany(level => level);

    public Expr[] Rates { get; private set; } = [];

    /// <summary>The form of some equations; null if they use time, or a function of a component.</summary>
    public static TaylorForm? Of(Dynamics dynamics)
    {
        if (dynamics.Coupled.Contains(Expr.Time))
        {
            return null;
        }

        var form = new TaylorForm(dynamics.Symbols);
        foreach (var node in ExprGraph.InOrder(dynamics.Rates))
        {
            if (form.HasMovingOperand(node))
            {
                if (form.Translate(node) is not { } linear)
                {
                    return null;
                }

                form.moving[node] = linear;
            }
        }

        form.Rates = Array.ConvertAll(dynamics.Rates, rate => form.Operand(rate).Formula);
        return form;
    }

    private bool HasMovingOperand(Expr node)
    {
        foreach (var operand in node.Operands)
        {
            if (moving.ContainsKey(operand))
            {
                return true;
            }
        }

        return false;
    }

    private Linear? Translate(Expr node) => node.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate or Op.Vector => Rebuild(node),
        Op.Multiply or Op.Dot or Op.If when !moving.ContainsKey(node[0]) => Rebuild(node, fixedOperand: 0),
        Op.Multiply or Op.Divide when !moving.ContainsKey(node[1]) => Rebuild(node, fixedOperand: 1),
        Op.Multiply => Product(Operand(node[0]), Operand(node[1])),
        Op.Divide => Term(Operand(node[0]), Operand(node[1]), isQuotient: true),
        Op.Power when double.IsInteger(node[1].Value) && Math.Abs(node[1].Value) <= MaxPower =>
            Power(Operand(node[0]), (int)node[1].Value),
        _ => null,
    };

    private Linear Operand(Expr node) => moving.GetValueOrDefault(node) ?? new Linear(node * Unit, 0);

    private Linear Rebuild(Expr node, int fixedOperand = -1)
    {
        var operands = node.Operands.ToArray();
        var level = 0;
        for (var i = 0; i < operands.Length; i++)
        {
            if (i != fixedOperand)
            {
                var linear = Operand(operands[i]);
                operands[i] = linear.Formula;
                level = Math.Max(level, linear.Level);
            }
        }

        var isSame = node.Operands.SequenceEqual(operands);
        return new Linear(isSame ? node : Expr.Apply(node.Op, operands), level);
    }

    private Linear Power(Linear x, int exponent) => exponent switch
    {
        < 0 => Term(new Linear(Unit, 0), Power(x, -exponent), isQuotient: true),
        1 => x,
        _ => Product(Power(x, exponent / 2), Power(x, exponent - (exponent / 2))),
    };

    // The factor that takes longer to compute goes on the left, where it is needed last.
    private Linear Product(Linear a, Linear b) =>
        a.Formula.Op == Op.Variable ? Term(b, a, isQuotient: false) : Term(a, b, isQuotient: false);

    private Linear Term(Linear left, Linear right, bool isQuotient)
    {
        var term = new NonlinearTerm(Expr.Variable($"#term{knownTerms.Count}"), left.Formula, right.Formula, isQuotient);
        var written = term.Of(term.Left, term.Right);
        if (knownTerms.TryGetValue(written, out var known))
        {
            return known;
        }

        var level = Math.Max(left.Level, right.Level);
        if (level == levels.Count)
        {
            levels.Add([]);
        }

        levels[level].Add(term);
        return knownTerms[written] = new Linear(term.Symbol, level + 1);
    }

    /// <summary>A linear formula, and how many levels of terms must be known before it.</summary>
    private sealed record Linear(Expr Formula, int Level);
}
