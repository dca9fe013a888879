using System.Globalization;
using System.Text;

namespace Sweep.Models.Text;

/// <summary>
/// Turns what is pasted from a PDF or a word processor into what a keyboard types. The tables are our own because
/// Unicode normalization does nothing where the runtime has no globalization data, and it would read x² as x2.
/// </summary>
internal static class Typography
{
    private const string Latin = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    private const string Greek = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ";
    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
    private const string RaisedAsTyped = "0123456789+-";
    private const string Styled = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓℎℓℛℜℝℬℰℱℋℐℒℳℕⅆ\u00B5\u2126\u2206";
    private const string StyledAsTyped = "0123456789aehijklmnoprstuvxhlRRRBEFHILMNdμΩΔ";

    public static string Fold(string text) => Ascii.IsValid(text) ? text : Fold(text, []);

    /// <summary>Folds a name or a label, and drops its spaces and quotes.</summary>
    public static string Bare(string text)
    {
        var folded = Fold(text);
        return folded.AsSpan().ContainsAny(" \t'\"") ? string.Concat(folded.Split([' ', '\t', '\'', '"'])) : folded;
    }

    /// <summary>Folds a text, and lists for each character of the result where it stood in the original.</summary>
    public static string Fold(string text, List<int> origins)
    {
        var folded = new StringBuilder(text.Length);
        for (int i = 0, length; i < text.Length; i += length)
        {
            Rune.DecodeFromUtf16(text.AsSpan(i), out var rune, out length);
            if (rune.IsAscii)
            {
                folded.Append(text[i]);
            }
            else
            {
                folded.Append(IsRaised(text, i) ? Exponent(text, i) : AsTyped(rune));
            }

            while (origins.Count < folded.Length)
            {
                origins.Add(i);
            }
        }

        return folded.ToString();
    }

    private static bool IsRaised(string text, int index) =>
        index >= 0 && index < text.Length && Raised.Contains(text[index]);

    private static string Exponent(string text, int index) =>
        (IsRaised(text, index - 1) ? "" : "^(") + RaisedAsTyped[Raised.IndexOf(text[index])]
            + (IsRaised(text, index + 1) ? "" : ")");

    private static string AsTyped(Rune rune) => rune.Value switch
    {
        '−' or '‐' or '‑' or '‒' or '–' or '—' or '﹣' => "-",
        '×' or '·' or '⋅' or '∙' or '∗' or '•' or '✕' => "*",
        '÷' or '∕' or '⁄' => "/",
        '′' or '‘' or '’' or '‚' or 'ʹ' or 'ʼ' or '´' => "'",
        '“' or '”' or '„' or '″' or '«' or '»' => "\"",
        '≤' or '⩽' or '≦' => "<=",
        '≥' or '⩾' or '≧' => ">=",
        '→' or '⟶' or '➔' or '➜' or '⇾' => "->",
        '≠' => "!=",
        'ˆ' => "^",
        '∈' => " in ",
        '∞' => " inf ",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        'ﬅ' or 'ﬆ' => "st",
        >= '！' and <= '～' => ((char)(rune.Value - '！' + '!')).ToString(),
        >= 0x1D400 and <= 0x1D6A3 => Latin[(rune.Value - 0x1D400) % Latin.Length].ToString(),
        >= 0x1D6A8 and <= 0x1D7C9 => Greek[(rune.Value - 0x1D6A8) % Greek.Length].ToString(),
        >= 0x1D7CE and <= 0x1D7FF => ((char)('0' + ((rune.Value - 0x1D7CE) % 10))).ToString(),
        _ when rune.IsBmp && Styled.IndexOf((char)rune.Value) is >= 0 and var styled =>
            StyledAsTyped[styled].ToString(),
        _ when Rune.IsWhiteSpace(rune) => " ",
        _ when Rune.GetUnicodeCategory(rune) == UnicodeCategory.Format => "",
        _ => rune.ToString(),
    };
}
