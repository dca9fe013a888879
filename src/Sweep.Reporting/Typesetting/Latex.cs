using System.Text;

namespace Sweep.Reporting.Typesetting;

/// <summary>Writes typeset formulas and users' text as LaTeX that pdfLaTeX compiles with its standard fonts.</summary>
internal static class Latex
{
    /// <summary>The Latin letters up to U+017F that LaTeX's default font encoding lacks.</summary>
    private const string MissingLetters = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

    /// <summary>Greek letters that have no command, because they look like these Latin ones.</summary>
    private const string GreekLookAlikes = "ΑΒΕΖΗΙΚΜΝΟΡΤΧο";
    private const string LatinLookAlikes = "ABEZHIKMNOPTXo";

    private static readonly Dictionary<char, string> MathCommands = new()
    {
        ['−'] = "-",
        ['·'] = @"\cdot",
        ['×'] = @"\times",
        ['÷'] = @"\div",
        ['±'] = @"\pm",
        ['≈'] = @"\approx",
        ['≤'] = @"\le",
        ['≥'] = @"\ge",
        ['≠'] = @"\ne",
        ['<'] = "<",
        ['>'] = ">",
        ['|'] = "|",
        ['∞'] = @"\infty",
        ['→'] = @"\to",
        ['←'] = @"\gets",
        ['∑'] = @"\sum",
        ['ℱ'] = @"\mathcal{F}",
        ['°'] = @"{}^\circ",
        ['⌊'] = @"\lfloor",
        ['⌋'] = @"\rfloor",
        ['⌈'] = @"\lceil",
        ['⌉'] = @"\rceil",
        ['²'] = "{}^2",
        ['³'] = "{}^3",
        ['µ'] = @"\mu",
        ['ς'] = @"\varsigma",
        ['ϵ'] = @"\epsilon",
        ['ϕ'] = @"\phi",
        ['ϑ'] = @"\vartheta",
        ['\\'] = @"\backslash",
        ['~'] = @"\sim",
        ['{'] = @"\{",
        ['}'] = @"\}",
        ['\u2062'] = @"\,",
    };

    private static readonly Dictionary<char, string> TextCommands = new()
    {
        ['#'] = @"\#",
        ['$'] = @"{\char36}",
        ['%'] = @"\%",
        ['&'] = @"\&",
        ['_'] = @"\_",
        ['^'] = @"\^{}",
        ['['] = "{[}",
        [']'] = "{]}",
        ['*'] = "{*}",
        ['"'] = "''",
        ['‘'] = "`",
        ['’'] = "'",
        ['“'] = "``",
        ['”'] = "''",
        ['–'] = "--",
        ['—'] = "---",
        ['…'] = @"\dots{}",
    };

    public static string Of(MathNode node) => node switch
    {
        Identifier { Text: [var letter] } when char.IsAsciiLetter(letter) => letter.ToString(),
        Identifier { Text: [var letter] } when Command(letter) is { } command => command,
        Identifier word when word.Text.All(char.IsAsciiLetterOrDigit) => $@"\mathrm{{{word.Text}}}",
        Identifier word => $@"\text{{{Escape(word.Text)}}}",
        Numeral numeral => numeral.Text.Replace('−', '-'),
        Sign { IsWord: true } word => $@"\text{{ {word.Text} }}",
        Sign sign => Command(sign.Text[0]) ?? sign.Text,
        Prose prose => $@"\text{{{Escape(prose.Text)}}}",
        Row row => string.Join(' ', row.Items.Select(Of)).Trim(),
        Fraction(var numerator, var denominator) => $@"\frac{{{Of(numerator)}}}{{{Of(denominator)}}}",
        Subscript(var basis, var script) => $"{Of(basis)}_{{{Of(script)}}}",
        Superscript(var basis, var script) => $"{Of(basis)}^{{{Of(script)}}}",
        Radical(var inner) => $@"\sqrt{{{Of(inner)}}}",
        Fenced(var inner, var open, var close) =>
            $@"\left{Command(open) ?? open.ToString()} {Of(inner)} \right{Command(close) ?? close.ToString()}",
        Cases(var condition, var then, var otherwise) =>
            $@"\begin{{cases}} {Of(then)} & \text{{if }} {Of(condition)} \\ "
                + $@"{Of(otherwise)} & \text{{otherwise}} \end{{cases}}",
        _ => throw new ArgumentOutOfRangeException(nameof(node)),
    };

    /// <summary>About how many digits wide it prints.</summary>
    public static double Width(MathNode node) => node switch
    {
        Identifier(var text) => text.Sum(letter => char.IsUpper(letter) ? 1.6 : 1.1),
        Numeral(var text) => text.Length,
        Prose(var text) => text.Length,
        Sign sign => sign == Sign.Adjoin ? 0.4 : sign.Text.Length + 1.5,
        Row row => row.Items.Sum(Width),
        Fraction(var numerator, var denominator) => 0.5 + Math.Max(Width(numerator), Width(denominator)),
        Subscript(var basis, var script) => Width(basis) + (0.8 * Width(script)),
        Superscript(var basis, var script) => Width(basis) + (0.8 * Width(script)),
        Radical(var inner) => 2 + Width(inner),
        Fenced fenced => 2.2 + Width(fenced.Inner),
        Cases(var condition, var then, var otherwise) =>
            4 + Math.Max(Width(then), Width(otherwise)) + Math.Max(9, 2 + Width(condition)),
        _ => throw new ArgumentOutOfRangeException(nameof(node)),
    };

    /// <summary>
    /// Text that stays text. A character that the standard fonts lack is given by its Unicode number.
    /// </summary>
    public static string Escape(string text) => string.Concat(text.EnumerateRunes().Select(Escape));

    private static string Escape(Rune rune) => (rune.IsBmp ? (char)rune.Value : char.MaxValue) switch
    {
        var letter when TextCommands.TryGetValue(letter, out var command) => command,
        var letter when Command(letter) is { } command => $"${command}$",
        var letter when char.IsWhiteSpace(letter) => " ",
        var letter and ((> ' ' and <= '~') or (>= 'À' and <= 'ſ')) when !MissingLetters.Contains(letter) =>
            letter.ToString(),
        _ => $"{{[}}U+{rune.Value:X4}{{]}}",
    };

    private static string? Command(char letter) => GreekLookAlikes.IndexOf(letter) is >= 0 and var twin
        ? LatinLookAlikes[twin].ToString()
        : MathCommands.GetValueOrDefault(letter) ?? (Symbols.NameOf(letter) is { } name ? '\\' + name : null);
}
