using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>The product or the quotient of two formulas that both move, and the variable that stands for it.</summary>
internal sealed record NonlinearTerm(Expr Symbol, Expr Left, Expr Right, bool IsQuotient)
{
    public Expr Of(Expr left, Expr right) => IsQuotient ? left / right : left * right;
}

/// <summary>A line or a sine wave in time, and the variable that stands for it.</summary>
/// <param name="Symbol">The variable.</param>
/// <param name="Value">The formula.</param>
/// <param name="Frequency">The wave's radians in a unit of time, or 0 for a line.</param>
internal sealed record Forcing(Expr Symbol, Expr Value, Expr Frequency);

/// <summary>
/// Rational equations, taken apart into formulas that are linear in the components, in some forcings and nonlinear
/// terms, and in <see cref="Unit"/>. A linear formula gives its Taylor coefficient of any order from theirs of the same
/// order, so only the nonlinear terms need the lower orders.
/// </summary>
internal sealed class TaylorForm
{
    // Each doubling of a power is one more product.
    private const int MaxPower = 16;

    private readonly Dictionary<Expr, Linear> moving;
    private readonly Dictionary<Expr, Linear> knownTerms = [];
    private readonly List<List<NonlinearTerm>> levels = [];
    private readonly List<Forcing> forcings = [];

    // The formulas that are linear in time and use no component.
    private readonly HashSet<Expr> lines = [];

    private TaylorForm(Expr[] symbols) =>
        moving = symbols.ToDictionary(symbol => symbol, symbol => new Linear(symbol, 0));

    /// <summary>The factor of every constant. Its coefficient is 1 at order 0, and 0 at the others.</summary>
    public static Expr Unit { get; } = Expr.Variable("#unit");

    /// <summary>The nonlinear terms. Those of a level depend only on the levels before it.</summary>
    public IReadOnlyList<IReadOnlyList<NonlinearTerm>> Levels => levels;

    public IEnumerable<NonlinearTerm> Terms => levels.SelectMany(level => level);

    public IReadOnlyList<Forcing> Forcings => forcings;

    public Expr[] Rates { get; private set; } = [];

    /// <summary>The form of some equations; null if they use a function that it has no rule for.</summary>
    public static TaylorForm? Of(Dynamics dynamics)
    {
        var form = new TaylorForm(dynamics.Symbols);
        var order = ExprGraph.InOrder(dynamics.Rates);
        if (dynamics.Coupled.Contains(Expr.Time))
        {
            var inTime = new Linearity(variable => variable.Equals(Expr.Time) ? Degree.Linear
                : form.Moves(variable) ? Degree.Other
                : Degree.Constant);
            form.lines.UnionWith(order.FindAll(node => inTime.Of(node) == Degree.Linear));
        }

        foreach (var node in order)
        {
            if (form.HasMovingOperand(node) && !form.lines.Contains(node))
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

    private bool Moves(Expr node) => moving.ContainsKey(node) || lines.Contains(node);

    private bool HasMovingOperand(Expr node)
    {
        foreach (var operand in node.Operands)
        {
            if (Moves(operand))
            {
                return true;
            }
        }

        return false;
    }

    private Linear? Translate(Expr node) => node.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate or Op.Vector => Rebuild(node),
        Op.Multiply or Op.Dot or Op.If when !Moves(node[0]) => Rebuild(node, fixedOperand: 0),
        Op.Multiply or Op.Divide when !Moves(node[1]) => Rebuild(node, fixedOperand: 1),
        Op.Multiply => Product(Operand(node[0]), Operand(node[1])),
        Op.Divide => Term(Operand(node[0]), Operand(node[1]), isQuotient: true),
        Op.Power when double.IsInteger(node[1].Value) && Math.Abs(node[1].Value) <= MaxPower =>
            Power(Operand(node[0]), (int)node[1].Value),
        Op.Sin or Op.Cos when lines.Contains(node[0]) => Force(node, node[0].Derivative(Expr.Time)),
        _ => null,
    };

    private Linear Operand(Expr node) =>
        moving.GetValueOrDefault(node) ?? (lines.Contains(node) ? Force(node, 0) : new Linear(node * Unit, 0));

    private Linear Force(Expr formula, Expr frequency)
    {
        forcings.Add(new Forcing(Expr.Variable($"#forcing{forcings.Count}"), formula, frequency));
        return moving[formula] = new Linear(forcings[^1].Symbol, 0);
    }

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
        var symbol = Expr.Variable($"#term{knownTerms.Count}");
        var term = new NonlinearTerm(symbol, left.Formula, right.Formula, isQuotient);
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
