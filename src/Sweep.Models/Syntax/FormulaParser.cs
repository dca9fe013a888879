using System.Globalization;
using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

/// <summary>Reads a formula by recursive descent, from the loosest operator to the tightest.</summary>
internal sealed class FormulaParser(TokenReader reader)
{
    private int depth;

    /// <summary>Reads a text that is one formula and starts at <paramref name="start"/>.</summary>
    public static Formula Parse(string text, Place start)
    {
        var tokens = Lexer.Tokens(text, start).ToList();
        tokens.RemoveAll(token => token.Kind is TokenKind.Comment or TokenKind.LineBreak);
        PasteSlips.CheckExponents(tokens);
        var reader = new TokenReader(tokens, start);
        var formula = new FormulaParser(reader).Read();
        reader.ExpectEnd();
        return formula;
    }

    public Formula Read() => ReadChain(ReadConjunction, "or");

    /// <summary>Reads the subscripts of a name, if it has any.</summary>
    public List<Formula> ReadSubscripts() => reader.Current.Symbol == "[" ? ReadItems(reader.Take(), Read) : [];

    private Formula ReadConjunction() => ReadChain(ReadNegation, "and");

    private Formula ReadNegation() => reader.Current.Symbol == "not"
        ? ReadPrefixed(ReadNegation)
        : ReadChain(ReadSum, "<", "<=", ">", ">=", "==", "!=");

    private Formula ReadSum() => ReadChain(ReadProduct, "+", "-");

    private Formula ReadProduct() => ReadChain(ReadSigned, "*", "/");

    private Formula ReadSigned()
    {
        if (reader.Current.Symbol is "-" or "+")
        {
            return ReadPrefixed(ReadSigned);
        }

        var operand = ReadOperand();
        return reader.Skip("^") ? new Power(operand.Place, operand, Nested(ReadSigned)) : operand;
    }

    private Prefixed ReadPrefixed(Func<Formula> readOperand)
    {
        var prefix = reader.Take();
        return new Prefixed(prefix.Place, prefix.Text, Nested(readOperand));
    }

    private Formula ReadChain(Func<Formula> readOperand, params ReadOnlySpan<string> symbols)
    {
        var first = readOperand();
        if (!symbols.Contains(reader.Current.Symbol))
        {
            return first;
        }

        var operands = new List<Formula> { first };
        var operators = new List<string>();
        while (symbols.Contains(reader.Current.Symbol))
        {
            operators.Add(reader.Take().Text);
            operands.Add(readOperand());
        }

        return new Chain(first.Place, operands, operators);
    }

    private Formula ReadOperand() => reader.Current switch
    {
        { Kind: TokenKind.Number } => ReadNumber(),
        { Kind: TokenKind.Quoted } => ReadQuoted(),
        { Kind: TokenKind.Name } => ReadNamed(),
        { Opens: true } => ReadBracketed(),
        _ => throw reader.Unexpected("a number, a name or a bracket"),
    };

    private Literal ReadNumber()
    {
        var token = reader.Take();
        var value = double.Parse(token.Text, NumberStyles.Float, CultureInfo.InvariantCulture);
        return double.IsFinite(value)
            ? new Literal(token.Place, value, token.Text)
            : throw token.Place.Error("this number is too large", "the largest is about 1.8e308");
    }

    private Quoted ReadQuoted()
    {
        var token = reader.Take();
        return new Quoted(token.Place, token.Text) { Verbatim = token.Verbatim };
    }

    private Formula ReadNamed()
    {
        var name = reader.TakeName();
        var bracket = reader.Current.Place;
        if (reader.Skip("(", ")"))
        {
            return new Invocation(name.Place, name.Text, [], bracket);
        }

        return reader.Current.Symbol switch
        {
            "(" => new Invocation(name.Place, name.Text, ReadItems(reader.Take(), ReadArgument), bracket),
            "[" => ReadElement(name, bracket),
            _ => new Reference(name.Place, name.Text),
        };
    }

    private Subscripted ReadElement(Token name, Place bracket)
    {
        var subscripts = ReadSubscripts();
        var atStart = reader.Skip("(", "0", ")");
        reader.Skip("(", "t", ")");
        return new Subscripted(name.Place, name.Text, subscripts, bracket) { AtStart = atStart };
    }

    /// <summary>Reads what stands between commas, up to the bracket that closes <paramref name="open"/>.</summary>
    private List<Formula> ReadItems(Token open, Func<Formula> readItem)
    {
        var items = new List<Formula> { Nested(readItem) };
        while (reader.Skip(","))
        {
            items.Add(Nested(readItem));
        }

        Close(open);
        return items;
    }

    private Formula ReadArgument()
    {
        if (reader.Current.Kind != TokenKind.Name || reader.Peek(1).Symbol != "=")
        {
            return Read();
        }

        var name = reader.TakeName();
        reader.Take();
        return new NamedArgument(name.Place, name.Text, Read());
    }

    private Formula ReadBracketed()
    {
        var open = reader.Take();
        if (open.Text == "[")
        {
            var items = ReadItems(open, Read);
            return items is [var only] ? new Bracketed(open.Place, only) : new ListOf(open.Place, items);
        }

        var inner = Nested(Read);
        Close(open);
        return new Bracketed(open.Place, inner);
    }

    private void Close(Token open)
    {
        var closing = open.Text switch { "(" => ")", "[" => "]", _ => "}" };
        if (!reader.Skip(closing))
        {
            throw reader.AtEnd
                ? open.Place.Error($"this '{open.Text}' is never closed", $"add a '{closing}'")
                : reader.Unexpected($"'{closing}'");
        }
    }

    private Formula Nested(Func<Formula> read)
    {
        if (++depth > ModelLimits.FormulaDepth)
        {
            throw reader.Current.Place.Error(
                $"this formula nests deeper than the limit of {Spelling.Count(ModelLimits.FormulaDepth)} levels",
                "move a part of it into a definition");
        }

        var formula = read();
        depth--;
        return formula;
    }
}
