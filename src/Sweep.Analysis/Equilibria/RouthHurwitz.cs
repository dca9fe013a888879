using System.Numerics;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// The characteristic polynomial of a set of eigenvalues, and its Hurwitz determinants. They cancel to many digits
/// and leave the range of a double long before 64 states, so they are computed in a precision that grows with the
/// order.
/// </summary>
internal static class RouthHurwitz
{
    public static (WideNumber[] Coefficients, WideNumber[] Determinants) Of(IReadOnlyList<Complex> eigenvalues)
    {
        var bits = 256 + (8 * eigenvalues.Count);
        var polynomial = Expand(eigenvalues.Where(root => root != 0), bits);

        // Each zero root adds a zero coefficient and a zero determinant, and changes no other.
        var zeros = new WideNumber[eigenvalues.Count(root => root == 0)];
        return (
            [.. polynomial.Select(a => a.ToWide()), .. zeros],
            [.. Determinants(polynomial).Select(d => d.ToWide()), .. zeros]);
    }

    private static BigFloat[] Expand(IEnumerable<Complex> roots, int bits)
    {
        var one = BigFloat.From(1, bits);
        BigFloat[] product = [one];
        foreach (var root in roots.Where(root => root.Imaginary >= 0))
        {
            var re = BigFloat.From(root.Real, bits);
            var im = BigFloat.From(root.Imaginary, bits);
            BigFloat[] factor = im.IsZero ? [one, -re] : [one, -(re + re), (re * re) + (im * im)];
            var next = new BigFloat[product.Length + factor.Length - 1];
            for (var i = 0; i < product.Length; i++)
            {
                for (var j = 0; j < factor.Length; j++)
                {
                    next[i + j] += product[i] * factor[j];
                }
            }

            product = next;
        }

        return product;
    }

    // The first column of Routh's table holds the ratios of successive determinants, until one of them is zero.
    private static List<BigFloat> Determinants(BigFloat[] a)
    {
        var determinants = new List<BigFloat>();
        var row = a.ToArray();
        var product = a[0];
        for (var k = 1; k < a.Length && !row[k].IsZero; k++)
        {
            determinants.Add(product *= row[k]);
            var ratio = row[k - 1] / row[k];
            for (var j = k + 1; j + 1 < a.Length; j += 2)
            {
                row[j] -= ratio * row[j + 1];
            }
        }

        while (determinants.Count < a.Length - 1)
        {
            determinants.Add(ByElimination(a, determinants.Count + 1));
        }

        return determinants;
    }

    private static BigFloat ByElimination(BigFloat[] a, int order)
    {
        var all = Enumerable.Range(0, order);
        var rows = all.Select(i => all.Select(j => a.ElementAtOrDefault((2 * j) + 1 - i)).ToArray()).ToList();
        var determinant = a[0];
        for (var k = 0; k < order && !determinant.IsZero; k++)
        {
            var pivot = rows.MaxBy(row => row[k].Magnitude)!;
            determinant *= rows.IndexOf(pivot) % 2 == 0 ? pivot[k] : -pivot[k];
            rows.Remove(pivot);
            foreach (var row in rows.Where(row => !row[k].IsZero))
            {
                var ratio = row[k] / pivot[k];
                for (var j = k + 1; j < order; j++)
                {
                    row[j] -= ratio * pivot[j];
                }
            }
        }

        return determinant;
    }
}
