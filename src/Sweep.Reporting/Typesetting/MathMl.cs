using Sweep.Reporting.Pages;

namespace Sweep.Reporting.Typesetting;

/// <summary>Writes typeset formulas for a page.</summary>
internal static class MathMl
{
    public static Html Of(MathNode node) => Html.Element("math displaystyle=\"true\"", Write(node));

    /// <summary>Each term is an element of its own, because browsers do not break a line within MathML.</summary>
    public static Html Wrapping(IEnumerable<MathNode> terms) => Html.Join(terms.Select((term, i) => i == 0
        ? Of(term)
        : Html.Join(Html.Trusted("<wbr>"), Of(new Row(new Identifier(""), term)))));

    private static Html Write(MathNode node) => node switch
    {
        Identifier { Text: [>= 'Α' and <= 'Ω'] } capital => Html.Element("mi mathvariant=\"normal\"", capital.Text),
        Identifier identifier => Html.Element("mi", identifier.Text),
        Numeral numeral => Html.Element("mn", numeral.Text),
        Sign sign when sign == Sign.Adjoin => Html.Element("mspace width=\"0.14em\""),
        Sign { IsWord: true } word => Html.Element("mo lspace=\"0.4em\" rspace=\"0.4em\"", word.Text),
        Sign sign => Html.Element("mo stretchy=\"false\"", sign.Text),
        Prose prose => Html.Element("mtext", prose.Text.Replace(' ', '\u00A0')),
        Row row => Element("mrow", Flattened(row)),
        Fraction(var numerator, var denominator) => Element("mfrac", numerator, denominator),
        Subscript(var basis, var script) => Element(basis is Sign ? "munder" : "msub", basis, script),
        Superscript(var basis, var script) => Element("msup", basis, script),
        Radical(var inner) => Element("msqrt", inner),
        Fenced(var inner, var open, var close) => Html.Element("mrow", Fence(open), Write(inner), Fence(close)),
        Cases(var condition, var then, var otherwise) => Html.Element("mrow", Fence('{'), Html.Element(
            "mtable displaystyle=\"true\"",
            Case(then, new Row(new Prose("if "), condition)),
            Case(otherwise, new Prose("otherwise")))),
        _ => throw new ArgumentOutOfRangeException(nameof(node)),
    };

    /// <summary>A browser spaces a sign as an operator only if something stands before it in the same row.</summary>
    private static IEnumerable<MathNode> Flattened(MathNode node) =>
        node is Row row ? row.Items.SelectMany(Flattened) : [node];

    private static Html Element(string tag, params IEnumerable<MathNode> parts) =>
        Html.Element(tag, parts.Select(Write));

    private static Html Fence(char bracket) => Html.Element("mo", bracket.ToString());

    private static Html Case(MathNode value, MathNode condition) =>
        Html.Element("mtr", Element("mtd", value), Element("mtd", condition));
}
