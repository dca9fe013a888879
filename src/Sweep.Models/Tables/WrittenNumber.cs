using System.Globalization;
using System.Text.RegularExpressions;
using Sweep.Models.Text;

namespace Sweep.Models.Tables;

/// <summary>Reads a number as a spreadsheet shows it, given its decimal mark.</summary>
internal static partial class WrittenNumber
{
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private const int MaxLength = 100;

    private static readonly NumberFormatInfo DecimalComma =
        new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    /// <summary>The finite number that a text spells, or null. Thousands must be grouped properly.</summary>
    public static double? Parse(ReadOnlySpan<char> written, char decimalMark)
    {
        if (written.Length > MaxLength)
        {
            return null;
        }

        // Most cells are written as a program would write them, and a large table has millions.
        if (Finite(written, decimalMark == ',' ? DecimalComma : NumberFormatInfo.InvariantInfo) is { } plain)
        {
            return plain;
        }

        // A leading apostrophe, or ="…", is how a spreadsheet keeps a number as text.
        var text = Typography.Fold(written.ToString()).TrimStart('\'', '=').Trim('"', ' ');
        var (digits, exponent) = text is [.., '%'] ? (text[..^1].TrimEnd(), "e-2") : (text, "");
        if (decimalMark == ',')
        {
            digits = string.Concat(digits.Select(c => c switch { ',' => '.', '.' => ',', _ => c }));
        }

        if (digits.AsSpan().ContainsAny(", '_") && Grouped().Match(digits) is { Success: true } grouped)
        {
            digits = digits.Replace(grouped.Groups["separator"].Value, "", StringComparison.Ordinal);
        }

        return Finite(digits + exponent, NumberFormatInfo.InvariantInfo);
    }

    /// <summary>Adding zero turns −0 into 0.</summary>
    private static double? Finite(ReadOnlySpan<char> text, NumberFormatInfo format) =>
        double.TryParse(text, Plain, format, out var value) && double.IsFinite(value) ? value + 0 : null;

    /// <summary>Groups of three, or the twos and a three of South Asia.</summary>
    [GeneratedRegex(
        @"^[+-]?([1-9][0-9]{0,2}(?<separator>[, '_])([0-9]{3}\k<separator>)*|[1-9][0-9]?(?<separator>,)([0-9]{2},)+)"
        + @"[0-9]{3}(\.[0-9]*)?$")]
    private static partial Regex Grouped();
}
