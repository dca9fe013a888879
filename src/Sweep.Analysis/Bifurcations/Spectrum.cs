using System.Numerics;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Reads stability off the eigenvalues of a Jacobian.</summary>
internal static class Spectrum
{
    /// <summary>The size of real part that rounding can explain.</summary>
    public static double Noise(ReadOnlySpan<Complex> eigenvalues)
    {
        var largest = 0.0;
        foreach (var eigenvalue in eigenvalues)
        {
            largest = Math.Max(largest, Size(eigenvalue));
        }

        return 1e-13 * largest;
    }

    /// <summary>The eigenvalues nearest zero, one for each conserved total, do not count.</summary>
    public static Stability Judge(ReadOnlySpan<Complex> eigenvalues, int conservedTotals = 0)
    {
        var leading = double.NegativeInfinity;
        for (var i = 0; i < eigenvalues.Length; i++)
        {
            if (eigenvalues[i].Real > leading && CountNearerZero(eigenvalues, i) >= conservedTotals)
            {
                leading = eigenvalues[i].Real;
            }
        }

        var noise = Noise(eigenvalues);
        return leading < -noise ? Stability.Stable : leading > noise ? Stability.Unstable : Stability.Marginal;
    }

    private static int CountNearerZero(ReadOnlySpan<Complex> eigenvalues, int index)
    {
        var (count, size) = (0, Size(eigenvalues[index]));
        for (var i = 0; i < eigenvalues.Length; i++)
        {
            count += Size(eigenvalues[i]) < size || (Size(eigenvalues[i]) == size && i < index) ? 1 : 0;
        }

        return count;
    }

    private static double Size(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);
}
