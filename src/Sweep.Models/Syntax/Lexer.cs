using System.Globalization;
using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

/// <summary>
/// Splits text into tokens. It never fails: a stray character is a symbol that no rule of the parser takes.
/// </summary>
internal sealed class Lexer
{
    private readonly List<int> origins = [];
    private readonly string original;
    private readonly string text;
    private readonly Place start;
    private int position;
    private bool followsValue;

    private Lexer(string original, Place start)
    {
        this.original = original;
        this.start = start;
        text = Typography.Fold(original, origins);
        origins.Add(original.Length);
    }

    public static IEnumerable<Token> Tokens(string text, Place start)
    {
        var lexer = new Lexer(text, start);
        while (lexer.Next() is { } token)
        {
            yield return token;
        }
    }

    private Token? Next()
    {
        SkipWhile(i => text[i] != '\n' && char.IsWhiteSpace(text[i]));
        if (position == text.Length)
        {
            return null;
        }

        var first = position;
        var kind = Scan();
        var word = kind switch
        {
            TokenKind.Comment => original[(origins[first] + 1)..origins[position]].TrimStart('#').Trim(),
            TokenKind.Quoted => text[(first + 1)..(position - 1)],
            _ => text[first..position],
        };
        var isReserved = kind == TokenKind.Name && Token.IsReservedWord(word);
        var token = new Token(
            isReserved ? TokenKind.Symbol : kind,
            kind == TokenKind.Symbol && word == "**" ? "^" : word,
            start.Plus(origins[first]),
            start.Plus(origins[position]))
        {
            IsPasted = original[origins[first]] != text[first],
            Verbatim = kind == TokenKind.Quoted ? original[(origins[first] + 1)..origins[position - 1]] : word,
        };
        followsValue = token.Kind is TokenKind.Name or TokenKind.Number || token.Closes;
        return token;
    }

    private TokenKind Scan()
    {
        var c = text[position];
        if (c == '#')
        {
            SkipWhile(i => text[i] != '\n');
            return TokenKind.Comment;
        }

        if (IsDigit(position) || (c == '.' && IsDigit(position + 1)))
        {
            ScanNumber();
            return TokenKind.Number;
        }

        if (c == '_' || char.IsLetter(text, position))
        {
            SkipWhile(ContinuesName);
            return TokenKind.Name;
        }

        if (ClosingQuote() is { } closing)
        {
            position = closing + 1;
            return TokenKind.Quoted;
        }

        var pair = text.AsSpan(position, Math.Min(2, text.Length - position));
        var isPair = pair is "**" or "<=" or ">=" or "==" or "!=" or "&&" or "||" or "->" || IsRange(position);
        position += isPair || char.IsSurrogatePair(text, position) ? 2 : 1;
        return c == '\n' ? TokenKind.LineBreak : TokenKind.Symbol;
    }

    private void ScanNumber()
    {
        SkipWhile(IsDigit);
        if (At(position) == '.' && !IsRange(position))
        {
            position++;
            SkipWhile(IsDigit);
        }

        var exponent = position + (At(position + 1) is '+' or '-' ? 2 : 1);
        if (At(position) is 'e' or 'E' && IsDigit(exponent))
        {
            position = exponent;
            SkipWhile(IsDigit);
        }
    }

    /// <summary>
    /// Two points before a value, as in <c>1..5</c>. At the end of a line, one ends a number and one a sentence.
    /// </summary>
    private bool IsRange(int index) => At(index) == '.' && At(index + 1) == '.'
        && text.AsSpan(index + 2).TrimStart(" \t") is [not ('\n' or '#'), ..];

    /// <summary>An apostrophe after a name or a bracket is a prime, as in <c>S'</c>.</summary>
    private int? ClosingQuote()
    {
        var quote = text[position];
        if (quote != '"' && (quote != '\'' || followsValue))
        {
            return null;
        }

        var length = text.AsSpan(position + 1).IndexOfAny(quote, '\n');
        return length >= 0 && text[position + 1 + length] == quote ? position + 1 + length : null;
    }

    private bool ContinuesName(int index) =>
        text[index] == '_' || char.IsLetterOrDigit(text, index) || char.IsLowSurrogate(text[index])
        || char.GetUnicodeCategory(text, index)
            is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    private bool IsDigit(int index) => char.IsAsciiDigit(At(index));

    private char At(int index) => index < text.Length ? text[index] : '\0';

    private void SkipWhile(Func<int, bool> belongs)
    {
        while (position < text.Length && belongs(position))
        {
            position++;
        }
    }
}
