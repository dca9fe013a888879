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

    public bool Has(int state) => state >= 0 && !(Bits >> state).IsEven;

    public bool Meets(StateSet other) => !(this & other).IsEmpty;
}
