using System.Numerics;

namespace Sweep.Models.Structure;

/// <summary>A set of states by their numbers, held as bits.</summary>
internal readonly record struct StateSet(BigInteger Bits)
{
    public bool IsEmpty => Bits.IsZero;

    public int Count => (int)BigInteger.PopCount(Bits);

    public IEnumerable<int> Members
    {
        get
        {
            var bytes = Bits.ToByteArray();
            for (var at = 0; at < bytes.Length; at++)
            {
                for (int rest = bytes[at]; rest != 0; rest &= rest - 1)
                {
                    yield return (8 * at) + BitOperations.TrailingZeroCount(rest);
                }
            }
        }
    }

    public static StateSet operator |(StateSet a, StateSet b) => a.IsEmpty ? b : b.IsEmpty ? a : new(a.Bits | b.Bits);

    public static StateSet operator &(StateSet a, StateSet b) => new(a.Bits & b.Bits);

    public static StateSet operator -(StateSet a, StateSet b) => new(a.Bits & ~b.Bits);

    /// <summary>One state, or no state for <see cref="Movement.Nowhere"/>.</summary>
    public static StateSet Of(int state) => state < 0 ? default : new(BigInteger.One << state);

    public static StateSet Of(IEnumerable<int> states) => Union(states.Select(Of));

    public static StateSet Union(IEnumerable<StateSet> sets) =>
        sets.Aggregate(default(StateSet), (all, set) => all | set);

    /// <summary>A relation the other way round: for each state, those whose sets have it.</summary>
    public static StateSet[] Transpose(StateSet[] sets)
    {
        var bytes = Array.ConvertAll(sets, _ => new byte[(sets.Length / 8) + 1]);
        for (var state = 0; state < sets.Length; state++)
        {
            foreach (var member in sets[state].Members)
            {
                bytes[member][state / 8] |= (byte)(1 << (state % 8));
            }
        }

        return Array.ConvertAll(bytes, bits => new StateSet(new BigInteger(bits, isUnsigned: true)));
    }

    /// <summary>These states and all that they lead to, given the states that each leads to directly.</summary>
    public StateSet Closure(StateSet[] next)
    {
        var reached = this;
        for (var added = this; !added.IsEmpty; reached |= added)
        {
            added = Union(added.Members.Select(state => next[state])) - reached;
        }

        return reached;
    }

    public bool Has(int state) => state >= 0 && !(Bits >> state).IsEven;

    public bool Meets(StateSet other) => !(this & other).IsEmpty;
}
