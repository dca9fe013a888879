using System.Runtime.CompilerServices;

namespace Sweep.Numerics.Sampling;

/// <summary>
/// A monotone function on an interval, as the polynomial of degree 7 through its values at Chebyshev points. Where that
/// misses, the interval is halved; what still misses after <see cref="MaxHalvings"/> is computed exactly for each draw.
/// </summary>
internal sealed class QuantilePiece
{
    private const int Terms = 8;
    private const int MaxHalvings = 10;
    private const double RelativeError = 1e-12;

    private readonly Func<double, double> exact;

    /// <summary>A miss that a change this small in the argument explains is rounding in the exact function.</summary>
    private readonly double noise;
    private readonly double middle;
    private readonly double radius;
    private readonly int halvings;
    private readonly bool fits;
    private readonly Coefficients terms;
    private QuantilePiece? lower;
    private QuantilePiece? upper;

    public QuantilePiece(Func<double, double> exact, double from, double to, double noise, int halvings = 0)
    {
        this.exact = exact;
        this.noise = noise;
        this.halvings = halvings;
        middle = (from + to) / 2;
        radius = (to - from) / 2;
        Interpolate(terms);

        // The error of such an interpolant is greatest at the ends and the middle.
        var atFrom = exact(from);
        var atMiddle = exact(middle);
        var atTo = exact(to);
        var allowed = (RelativeError * Math.Min(Math.Abs(atFrom), Math.Abs(atTo)))
            + (noise * Math.Abs(atTo - atFrom) / (to - from));
        fits = Math.Abs(Polynomial(from) - atFrom) <= allowed
            && Math.Abs(Polynomial(middle) - atMiddle) <= allowed
            && Math.Abs(Polynomial(to) - atTo) <= allowed;
    }

    /// <summary>The zeros of the Chebyshev polynomial T8.</summary>
    private static ReadOnlySpan<double> Nodes =>
    [
        -0.9807852804032304, -0.8314696123025452, -0.5555702330196022, -0.19509032201612828,
        0.19509032201612828, 0.5555702330196022, 0.8314696123025452, 0.9807852804032304,
    ];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(double x) => fits ? Polynomial(x) : Refined(x);

    private double Refined(double x)
    {
        if (halvings == MaxHalvings)
        {
            return exact(x);
        }

        var half = x < middle
            ? lower ??= new QuantilePiece(exact, middle - radius, middle, noise, halvings + 1)
            : upper ??= new QuantilePiece(exact, middle, middle + radius, noise, halvings + 1);
        return half.At(x);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Polynomial(double x)
    {
        var s = (x - middle) / radius;
        var square = s * s;
        var low = terms[0] + (terms[1] * s) + (square * (terms[2] + (terms[3] * s)));
        var high = terms[4] + (terms[5] * s) + (square * (terms[6] + (terms[7] * s)));
        return low + (square * square * high);
    }

    /// <summary>Divided differences, then Newton's form multiplied out (Björck and Pereyra, 1970).</summary>
    private void Interpolate(Span<double> coefficients)
    {
        for (var i = 0; i < Terms; i++)
        {
            coefficients[i] = exact(middle + (radius * Nodes[i]));
        }

        for (var order = 1; order < Terms; order++)
        {
            for (var i = Terms - 1; i >= order; i--)
            {
                coefficients[i] = (coefficients[i] - coefficients[i - 1]) / (Nodes[i] - Nodes[i - order]);
            }
        }

        for (var node = Terms - 2; node >= 0; node--)
        {
            for (var i = node; i < Terms - 1; i++)
            {
                coefficients[i] -= Nodes[node] * coefficients[i + 1];
            }
        }
    }

    [InlineArray(Terms)]
    private struct Coefficients
    {
        private double first;
    }
}
