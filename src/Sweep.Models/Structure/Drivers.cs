using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>
/// Tells which states drive a rate: those that it is in proportion to, and not those that only scale it, as a head
/// count or a saturation does. In beta*S*(I + A)/N they are S, I and A.
/// </summary>
internal sealed class Drivers
{
    private readonly Dictionary<Expr, Facts> facts = [];

    public Drivers(IReadOnlyList<Expr> states, IEnumerable<Expr> rates, Func<Expr, double> valueOf)
    {
        foreach (var (number, state) in states.Index())
        {
            facts[state] = new Facts(0, StateSet.Of(number), IsContact: false);
        }

        foreach (var node in ExprGraph.InOrder(rates).Where(node => !facts.ContainsKey(node)))
        {
            facts[node] = node.Operands.IsEmpty
                ? new Facts(node.Op == Op.Variable ? valueOf(node) : node.Value, default, IsContact: false)
                : Combine(node, Array.ConvertAll(node.Operands.ToArray(), operand => facts[operand]));
        }
    }

    public StateSet Of(Expr rate) => facts[rate].States;

    /// <summary>Whether a rate is a product of the numbers in different states.</summary>
    public bool IsContact(Expr rate) => facts[rate].IsContact;

    /// <summary>Whether a rate goes on when every state is empty, as steady births do.</summary>
    public bool IsSteady(Expr rate) => facts[rate].WhenEmpty != 0;

    private static Facts Combine(Expr node, Facts[] parts)
    {
        var whenEmpty = WhenEmpty(node.Op, Array.ConvertAll(parts, part => part.WhenEmpty));
        if (node.Op == Op.Multiply)
        {
            return Product(parts[0], parts[1]) with { WhenEmpty = whenEmpty };
        }

        Facts[] driving = node.Op switch
        {
            Op.Divide or Op.Power => parts[..1],
            Op.If => parts[1..],
            _ => node.IsCondition ? [] : parts,
        };
        var states = StateSet.Union(driving.Select(part => part.States));
        return new Facts(whenEmpty, states, Array.Exists(driving, part => part.IsContact));
    }

    /// <summary>Zero times anything is zero here, and so is 0/0, as S*I/N is when nobody is left.</summary>
    private static double WhenEmpty(Op op, double[] parts) => op switch
    {
        Op.Multiply or Op.Dot when parts.Contains(0) => 0,
        Op.Divide when parts[0] == 0 => 0,
        Op.Vector when Array.TrueForAll(parts, part => part == 0) => 0,
        Op.Vector or Op.Dot or Op.Series or Op.Steps => double.NaN,
        _ => Arithmetic.Compute(op, parts[0], parts[Math.Min(1, parts.Length - 1)], parts[^1]),
    };

    private static Facts Product(Facts a, Facts b)
    {
        var both = a.States | b.States;
        return (a.Drives, b.Drives) switch
        {
            // The states of a product that is not zero may still drive what it is a part of, as in 1 - exp(-a*(1 + I)).
            (false, false) => new Facts(0, both, IsContact: false),
            (true, false) => a,
            (false, true) => b,

            // In I*N, where N counts I among others, it is I that drives.
            _ when both == b.States && !b.IsContact => a,
            _ when both == a.States && !a.IsContact => b,
            _ => new Facts(0, both, IsContact: true),
        };
    }

    /// <summary>A formula's value when all states are empty (NaN if it is not known), and its drivers.</summary>
    private readonly record struct Facts(double WhenEmpty, StateSet States, bool IsContact)
    {
        public bool Drives => WhenEmpty == 0 && !States.IsEmpty;
    }
}
