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
        var isZero = node.Op switch
        {
            Op.Multiply or Op.Dot => Array.Exists(parts, part => part.WhenEmpty == 0),
            Op.Divide => parts[0].WhenEmpty == 0,
            Op.Vector => Array.TrueForAll(parts, part => part.WhenEmpty == 0),
            _ => false,
        };
        var whenEmpty = isZero ? 0
            : node.Op is Op.Vector or Op.Dot or Op.Series or Op.Steps ? double.NaN
            : Arithmetic.Compute(
                node.Op, parts[0].WhenEmpty, parts[Math.Min(1, parts.Length - 1)].WhenEmpty, parts[^1].WhenEmpty);
        Facts[] driving = node.Op switch
        {
            Op.Multiply => Array.FindAll(parts, part => part.WhenEmpty == 0 && !part.States.IsEmpty),
            Op.Divide or Op.Power => parts[..1],
            Op.If => parts[1..],
            _ => node.IsCondition ? [] : parts,
        };
        if (node.Op == Op.Multiply && driving.Length == 0)
        {
            // The states of a product that is not zero may still drive what it is a part of, as in 1 - exp(-a*(1 + I)).
            return new Facts(whenEmpty, parts[0].States | parts[1].States, IsContact: false);
        }

        var isContact = Array.Exists(driving, part => part.IsContact);
        if (node.Op == Op.Multiply && driving is [var first, var second])
        {
            // In I*N, where N counts I among others, it is I that drives.
            var common = first.States & second.States;
            return common == first.States || common == second.States
                ? new Facts(whenEmpty, common, common == first.States ? first.IsContact : second.IsContact)
                : new Facts(whenEmpty, first.States | second.States, IsContact: true);
        }

        return new Facts(whenEmpty, StateSet.Union(driving.Select(part => part.States)), isContact);
    }

    /// <summary>A formula's value when all states are empty (NaN if it is not known), and its drivers.</summary>
    private readonly record struct Facts(double WhenEmpty, StateSet States, bool IsContact);
}
