namespace Sweep.Models.Syntax;

/// <summary>
/// Refuses what copying from a PDF leaves behind, where reading it as typed would give a wrong number or bad advice.
/// </summary>
internal static class PasteSlips
{
    /// <summary>
    /// A PDF gives 3 × 10⁻⁵ as 3 × 10−5 and 3 × 10⁸ as 3 × 108. Both are valid arithmetic, so only a pasted sign gives
    /// them away.
    /// </summary>
    public static void CheckExponents(IReadOnlyList<Token> tokens)
    {
        Token At(int index) =>
            (uint)index < tokens.Count ? tokens[index] : new Token(TokenKind.End, "", default, default);
        for (var i = 0; i < tokens.Count; i++)
        {
            if (tokens[i] is not { Kind: TokenKind.Number, Text: ['1', '0', ..] } ten)
            {
                continue;
            }

            var followsTimes = At(i - 1) is { Symbol: "*", IsPasted: true } && At(i - 2).Kind == TokenKind.Number;
            var minus = At(i + 1);
            var digits = At(i + 2);
            if (ten.Text == "10" && minus.Symbol == "-" && (followsTimes || minus.IsPasted) && ten.Touches(minus)
                && minus.Touches(digits) && IsExponent(digits.Text))
            {
                throw Lowered(ten, "-" + digits.Text, "to subtract, put spaces around the '-'");
            }

            if (followsTimes && IsExponent(ten.Text[2..]))
            {
                throw Lowered(ten, ten.Text[2..], $"for the number {ten.Text}, type '*' before it");
            }
        }
    }

    /// <summary>Without this, the (2) at the end of a pasted equation would get the advice to multiply by it.</summary>
    public static void CheckEquationNumber(List<Token> tokens)
    {
        var open = tokens.FindLastIndex(token => token.Symbol == "(");
        if (open < 1 || tokens[^1].Symbol != ")"
            || tokens[open + 1] is not { Kind: TokenKind.Number, Text: [>= '1' and <= '9', ..] })
        {
            return;
        }

        var before = tokens[open - 1];
        var endsFormula = before.Closes || before.Symbol is "," or ";" or "." || before.Kind == TokenKind.Number
            || (before.Kind == TokenKind.Name && !Functions.Contains(before.Text));
        var isLabel = tokens[(open + 1)..^1].TrueForAll(
            token => token is { Kind: TokenKind.Number } or { Kind: TokenKind.Name, Text.Length: 1 });
        var isLast = tokens.Sum(token => token.Opens ? 1 : token.Closes ? -1 : 0) == 0;
        if (endsFormula && isLabel && isLast && !before.Touches(tokens[open]))
        {
            throw tokens[open].Place.Error(
                "this looks like the number of an equation", "remove it, or put '#' before it");
        }
    }

    private static bool IsExponent(string digits) => digits is [>= '1' and <= '9'] or ['1' or '2', >= '0' and <= '9'];

    private static InputException Lowered(Token ten, string exponent, string otherwise) =>
        ten.Place.Error(
            "this looks like a power of ten whose exponent is no longer raised",
            $"write 10^{exponent} or, {otherwise}");
}
