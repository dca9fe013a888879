using System.Globalization;
using Sweep.Models.Text;

namespace Sweep.Fitting.Results;

/// <summary>A sentence about a fit. A warning says why its numbers may mislead.</summary>
internal sealed record Note(string Text, bool IsWarning = false)
{
    public static Note Warning(string text) => new(text, IsWarning: true);

    /// <summary>A number as a note gives it: to four digits, in a form that can be pasted into a fit.</summary>
    public static string Rounded(double value, int digits = 4) =>
        Spelling.Number(
            double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture));

    public static string List(IEnumerable<string> items) => items.ToArray() switch
    {
        [.. var first, var last] when first.Length > 0 => $"{string.Join(", ", first)} and {last}",
        var few => string.Concat(few),
    };
}
