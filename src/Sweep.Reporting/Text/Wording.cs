using System.Globalization;
using System.Numerics;
using Sweep.Analysis;
using Sweep.Models.Text;

namespace Sweep.Reporting.Text;

/// <summary>Numbers, dates and lists as a reader would write them. All rounding for people is done here.</summary>
internal static class Wording
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>
    /// A number rounded to significant digits. Below a billion it keeps every digit before the point.
    /// </summary>
    public static string Number(double value, int digits = 4)
    {
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? "missing" : value > 0 ? "inf" : "-inf";
        }

        var size = Math.Abs(value);
        if (size == 0)
        {
            return "0";
        }

        if (size is < 1e-4 or >= 1e9)
        {
            return value.ToString("0." + new string('#', digits - 1) + "e0", Invariant);
        }

        var decimals = Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size)));
        return value.ToString("#,0." + new string('#', decimals), Invariant);
    }

    /// <summary>A value on the scale of R0, with as many digits as keep it from reading as 1.</summary>
    public static string NearOne(double value)
    {
        var digits = 4;
        while (digits < 12 && value != 1 && Number(value, digits) == "1")
        {
            digits++;
        }

        return Number(value, digits);
    }

    /// <summary>A value that the user gave, or that lies on a grid.</summary>
    public static string Input(double value) => Number(value, 6);

    public static string Count(long count) => Spelling.Count(count);

    public static string Count(long count, string noun) => Spelling.Count(count, noun);

    /// <summary>A share that reads 0% or 100% only when it is exactly that.</summary>
    public static string Percent(double share) => share switch
    {
        > 0 and < 0.001 => "under 0.1%",
        < 1 and > 0.999 => "over 99.9%",
        _ => (100 * share).ToString("0.#", Invariant) + "%",
    };

    /// <summary>A number for the terminal, with no separators, so that it can be pasted into a command.</summary>
    public static string Plain(double value, int digits = 10) =>
        value.ToString($"g{digits}", Invariant).Replace("e+", "e", StringComparison.Ordinal);

    public static string Complex(Complex z, Func<double, string> part) =>
        z.Imaginary == 0
            ? part(z.Real)
            : $"{part(z.Real)} {(z.Imaginary < 0 ? '-' : '+')} {part(Math.Abs(z.Imaginary))}i";

    public static string Wide(WideNumber wide, Func<double, string> part) =>
        wide.Value is { } value ? part(value) : $"{part(wide.Significand)}e{Plain(wide.Exponent)}";

    public static string Decimals(double value, int decimals) => value.ToString($"N{decimals}", Invariant);

    /// <summary>As in 1.5×10⁻⁹.</summary>
    public static string Scientific(double value)
    {
        var parts = value.ToString("0.############e0", Invariant).Split('e');
        return $"{parts[0]}×{PowerOfTen(int.Parse(parts[1], Invariant))}";
    }

    public static string Date(DateTime date, string format = "d MMMM yyyy") => date.ToString(format, Invariant);

    public static string PowerOfTen(int exponent) => "10" + string.Concat(
        exponent.ToString(Invariant).Select(digit => digit == '-' ? '⁻' : Superscripts[digit - '0']));

    /// <summary>"a", "a and b", "a, b and c"; a long list ends with how many more there are.</summary>
    public static string List(IEnumerable<string> items, int max = 8)
    {
        var all = items.ToList();
        if (all.Count > max)
        {
            all = [.. all.Take(max - 1), $"{Count(all.Count - max + 1)} more"];
        }

        return all.Count < 2 ? string.Concat(all) : $"{string.Join(", ", all[..^1])} and {all[^1]}";
    }
}
