using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

internal enum TokenKind
{
    Name,
    Number,
    Quoted,

    /// <summary>An operator, a reserved word, a bracket or any other character.</summary>
    Symbol,
    Comment,
    LineBreak,
    End,
}

internal readonly record struct Token(TokenKind Kind, string Text, Place Place, Place End)
{
    /// <summary>Whether it was written with another character than a keyboard's, as × is for *.</summary>
    public bool IsPasted { get; init; }

    /// <summary>Text in quotes with no character folded, since the name of a file may hold any.</summary>
    public string Verbatim { get; init; } = Text;

    public string Symbol => Kind == TokenKind.Symbol ? Text : "";

    public bool IsReserved => IsReservedWord(Symbol);

    public bool Opens => Symbol is "(" or "[" or "{";

    public bool Closes => Symbol is ")" or "]" or "}";

    public bool IsOperator =>
        Symbol is "+" or "-" or "*" or "/" or "^" or "<" or "<=" or ">" or ">=" or "==" or "!=" or "and" or "or" or "="
            or "in";

    public bool Touches(Token next) => End.Offset == next.Place.Offset;

    public static bool IsReservedWord(string word) => word is "in" or "inf" or "and" or "or" or "not";
}
