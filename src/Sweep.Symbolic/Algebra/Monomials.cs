namespace Sweep.Symbolic.Algebra;

/// <summary>
/// A monomial is a string with one character for each of its atoms, in rising order: a²c is "\0\0\u0002". Strings
/// bring their own equality and hashing, which the runtime has compiled already.
/// </summary>
internal static class Monomials
{
    /// <summary>
    /// By degree, and then by the earliest atom. Multiplying keeps this order, which division relies on.
    /// </summary>
    public static Comparer<string> Order { get; } =
        Comparer<string>.Create((a, b) => a.Length != b.Length ? a.Length - b.Length : string.CompareOrdinal(b, a));

    public static string Product(string a, string b)
    {
        var atoms = (a + b).ToCharArray();
        Array.Sort(atoms);
        return new string(atoms);
    }

    /// <summary>Null if the divisor has an atom that the dividend lacks.</summary>
    public static string? Quotient(string dividend, string divisor)
    {
        foreach (var atom in divisor)
        {
            var at = dividend.IndexOf(atom);
            if (at < 0)
            {
                return null;
            }

            dividend = dividend.Remove(at, 1);
        }

        return dividend;
    }
}
