using System.Globalization;
using System.Text;
using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

/// <summary>
/// A cursor over the tokens of one statement or formula, which explains a token that does not belong.
/// </summary>
internal sealed class TokenReader(IReadOnlyList<Token> tokens, Place start)
{
    private int position;

    public Token Current => Peek(0);

    public bool AtEnd => position >= tokens.Count;

    public Token Previous => Peek(-1);

    public Token Peek(int ahead)
    {
        var end = tokens.Count > 0 ? tokens[^1].End : start;
        return (uint)(position + ahead) < tokens.Count
            ? tokens[position + ahead]
            : new Token(TokenKind.End, "", end, end);
    }

    public Token Take() => tokens[position++];

    /// <summary>Moves past these words or symbols if all of them come next.</summary>
    public bool Skip(params ReadOnlySpan<string> texts)
    {
        for (var i = 0; i < texts.Length; i++)
        {
            if (Peek(i).Text != texts[i] || Peek(i).Kind == TokenKind.Quoted)
            {
                return false;
            }
        }

        position += texts.Length;
        return true;
    }

    public void Expect(string symbol, string suggestion = "")
    {
        if (!Skip(symbol))
        {
            throw suggestion.Length > 0
                ? Current.Place.Error($"expected '{symbol}'{Found}", suggestion)
                : Unexpected($"'{symbol}'");
        }
    }

    public void ExpectEnd()
    {
        if (!AtEnd)
        {
            throw Current.Closes
                ? Current.Place.Error($"this '{Current.Text}' has no opening bracket", "remove it, or add the bracket")
                : Unexpected("an operator");
        }
    }

    public Token TakeName() => Current switch
    {
        { Kind: TokenKind.Name, Text.Length: > ModelLimits.NameLength } =>
            throw Current.Place.Error(
                $"this name is longer than the limit of {Spelling.Count(ModelLimits.NameLength)} characters"),
        { Kind: TokenKind.Name } => Take(),
        { IsReserved: true } =>
            throw Current.Place.Error($"'{Current.Text}' is a reserved word", "choose another name"),
        _ => throw Unexpected("a name"),
    };

    public InputException Unexpected(string expected)
    {
        if (Previous.Symbol == "+" && Current.Symbol is "]" or "," && Peek(-2).Kind == TokenKind.Number)
        {
            return Peek(-2).Place.Error("a label that is not a name goes in quotes", $"write '{Peek(-2).Text}+'");
        }

        var followsValue = Previous.Kind is TokenKind.Name or TokenKind.Number || Previous.Closes;
        if (followsValue && (Current.Kind is TokenKind.Name or TokenKind.Number || Current.Opens))
        {
            return Current.Place.Error($"an operator is missing before {Spelling.Quote(Current.Text)}", AdviceOnGap());
        }

        return Current.Place.Error($"expected {expected}{Found}", Advice());
    }

    private string Found => Current switch
    {
        { Kind: TokenKind.End } => position > 0 ? $" after {Spelling.Quote(Previous.Text)}" : "",
        { Symbol: [var c] } when char.IsControl(c) || c == Rune.ReplacementChar.Value =>
            string.Create(CultureInfo.InvariantCulture, $", not the character U+{(int)c:X4}"),
        _ => $", not {Spelling.Quote(Current.Text)}",
    };

    /// <summary>
    /// A product is the usual reason for two values in a row, but the advice to multiply would be wrong for the others.
    /// </summary>
    private string AdviceOnGap() => (Previous, Current) switch
    {
        ({ Kind: TokenKind.Number }, { Kind: TokenKind.Number }) =>
            "write a number without spaces or thousands separators",
        ({ Kind: TokenKind.Number }, _)
            when Current.Text is "per" or "day" or "days" or "weeks" or "months" or "years" or "people" =>
            "a unit goes in a comment, after '#'",
        ({ Kind: TokenKind.Number }, { Opens: true }) when Peek(2).Symbol == "," =>
            "a range follows 'in', as in beta = 0.3 in [0, 1]",
        ({ Text: [.., '_'] }, { Symbol: "{" }) => "write a subscript without braces, as in beta_h",
        ({ Kind: TokenKind.Name }, _) when Peek(-2).Symbol == ","
            && tokens.Any(token => token.Text is "mape" or "rmse") =>
            "a column's name with spaces goes in single quotes, as in 'new cases'",
        (_, { Text: "x" }) => "multiply with '*'",
        _ => $"to multiply, write '{Previous.Text}*{Current.Text}'",
    };

    private string Advice() => Current.Symbol switch
    {
        "," when Previous.Kind == TokenKind.Number && Peek(1).Kind == TokenKind.Number =>
            "write numbers with a decimal point and no thousands separators, as in 0.5 or 12000",
        "," or ";" => "write one statement a line",
        "=" => "write one statement a line, and compare with '=='",
        "%" => "write a share as a number, such as 0.05 for 5%; a comment starts with '#'",
        "/" when Previous.Symbol == "/" => "a comment starts with '#'",
        "&" or "&&" => "write 'and'",
        "|" or "||" => "write 'or', or abs(x) for an absolute value",
        "!" or "~" => "write 'not'",
        "√" => "write sqrt(x)",
        "\\" => "write formulas as plain text, such as beta*S*I/N, not as LaTeX",
        "'" => "a prime belongs on the left of an equation, as in S' = …",
        "->" => "a flow is a statement of its own, as in S -> I: beta*S*I",
        "in" => "only a parameter has a range, as in beta = 0.3 in [0, 1]",
        "inf" => "'inf' can only be an end of a range",
        _ => "",
    };
}
