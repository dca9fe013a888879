using System.Globalization;

namespace Sweep.Analysis;

/// <summary>
/// A number that may lie beyond the range of a double, as the Hurwitz determinants of a large model do.
/// </summary>
/// <param name="Significand">Zero, or from 1 up to 10 in size.</param>
/// <param name="Exponent">The power of ten that multiplies it.</param>
public readonly record struct WideNumber(double Significand, int Exponent)
{
    /// <summary>-1, 0 or 1.</summary>
    public int Sign => Math.Sign(Significand);

    /// <summary>The number as a double; null if it is too large or too small for one.</summary>
    public double? Value => Math.Abs(Exponent) > 307 ? null : double.Parse(ToString(), CultureInfo.InvariantCulture);

    /// <summary>The number in scientific notation, in any culture as in <c>-1.25e-900</c>.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Significand:R}e{Exponent}");
}
