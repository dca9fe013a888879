using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

/// <summary>Reads the statements of a model.</summary>
internal sealed class StatementParser(TokenReader reader)
{
    private const string Forms = "a statement looks like dS/dt = …, S(0) = …, beta = 0.3, infected I or new I = …";
    private const string RangeForm = "a range looks like [0, 1] or [0, inf]";

    private readonly FormulaParser formulas = new(reader);

    public static List<Statement> Parse(SourceText source) =>
        [.. Faults.Select(StatementSplitter.Split(source), Parse).SelectMany(statements => statements)];

    private static List<Statement> Parse(StatementTokens written)
    {
        // Papers end a displayed equation with the punctuation of its sentence.
        var tokens = written.Tokens is [_, .., { Symbol: "," or ";" or "." }] ? written.Tokens[..^1] : written.Tokens;
        PasteSlips.CheckExponents(tokens);
        PasteSlips.CheckEquationNumber(tokens);
        var reader = new TokenReader(tokens, tokens[0].Place);
        var parser = new StatementParser(reader);
        var statements = tokens is [{ Text: "infected" }, { Kind: TokenKind.Name } or { Symbol: ":" }, ..]
            ? parser.ReadInfected()
            : [parser.ReadAssignment() with { Comment = string.Join(' ', written.Comments) }];
        reader.ExpectEnd();
        return statements;
    }

    private List<Statement> ReadInfected()
    {
        reader.Take();
        reader.Skip(":");
        var listed = new List<Statement>();
        while (listed.Count == 0 || !reader.AtEnd)
        {
            if (listed.Count > 0)
            {
                reader.Expect(",", "list the states with commas, as in infected E, I");
            }

            var name = reader.TakeName();
            listed.Add(
                new Statement(StatementKind.Infected, name.Text, name.Place, new Reference(name.Place, name.Text)));
        }

        return listed;
    }

    private Statement ReadAssignment()
    {
        var (kind, name) = ReadLeftSide();
        if (name.Text == "t")
        {
            throw name.Place.Error("'t' is time, and cannot be given a value", "choose another name");
        }

        reader.Expect("=", Forms);
        var value = formulas.Read();
        if (kind != StatementKind.Definition)
        {
            return new Statement(kind, name.Text, name.Place, value);
        }

        var firstName = value.Parts().FirstOrDefault(
            part => part is Reference || (part is Invocation call && !Functions.Contains(call.Name)));
        if (firstName is null)
        {
            return new Statement(
                StatementKind.Parameter,
                name.Text,
                name.Place,
                value) { Range = reader.Skip("in") ? ReadRange() : null };
        }

        return reader.Current.Symbol != "in"
            ? new Statement(kind, name.Text, name.Place, value)
            : throw firstName.Place.Error(
                $"'{name.Text}' has a range, so only numbers can stand on its right", "write its value as a number, or remove the range to make it a definition");
    }

    private (StatementKind Kind, Token Name) ReadLeftSide()
    {
        if (reader.Skip("d", "/", "dt"))
        {
            return (StatementKind.Equation, ReadStateName());
        }

        if (reader.Current.Kind != TokenKind.Name && !reader.Current.IsReserved)
        {
            throw reader.Current.Place.Error(
                $"a statement cannot start with {Spelling.Quote(reader.Current.Text)}",
                Forms + ", and a comment starts with '#'");
        }

        var first = reader.TakeName();
        if (reader.Skip("(", "0", ")"))
        {
            return (StatementKind.InitialValue, first);
        }

        reader.Skip("(", "t", ")");
        if (reader.Skip("'"))
        {
            reader.Skip("(", "t", ")");
            return (StatementKind.Equation, first);
        }

        if (first.Text == "d" && (reader.Current.Kind == TokenKind.Name || reader.Current.Symbol == "("))
        {
            return (StatementKind.Equation, EndDerivative(ReadStateName()));
        }

        if (first.Text is ['d', _, ..] && reader.Current is { Symbol: "/" } or { Text: "dt" })
        {
            var state = Lexer.Tokens(first.Text[1..], first.Place.Plus(1));
            return (StatementKind.Equation, EndDerivative(new TokenReader([.. state], first.Place).TakeName()));
        }

        return reader.Current.Kind == TokenKind.Name
            ? (KindOf(first), reader.TakeName())
            : (StatementKind.Definition, first);
    }

    private Token ReadStateName()
    {
        var isBracketed = reader.Skip("(");
        var name = reader.TakeName();
        reader.Skip("(", "t", ")");
        if (isBracketed)
        {
            reader.Expect(")", Forms);
        }

        return name;
    }

    private Token EndDerivative(Token state) =>
        reader.Skip("/", "dt") || reader.Skip("/", "d", "t") || reader.Skip("dt")
        ? state
        : throw reader.Current.Place.Error("an equation is a rate of change with time", $"write d{state.Text}/dt = …");

    private static StatementKind KindOf(Token keyword) => keyword.Text switch
    {
        "new" => StatementKind.NewInfections,
        "dfe" => StatementKind.DiseaseFreeValue,
        _ => throw keyword.Place.Error(
            $"a statement cannot start with {Spelling.Quote(keyword.Text)} and another name",
            Spelling.Suggest(
                keyword.Text, ["infected", "new", "dfe"], "a name has no spaces, and a comment starts with '#'")),
    };

    private (Formula, Formula) ReadRange()
    {
        // Papers write an infinite end with a round bracket. A finite end is always included.
        if (!(reader.Peek(2).Symbol == "inf" && reader.Peek(1).Symbol == "-" && reader.Skip("(")))
        {
            reader.Expect("[", RangeForm);
        }

        var minimum = ReadRangeEnd();
        reader.Expect(",", RangeForm);
        var maximum = ReadRangeEnd();
        if (!(maximum is Literal { Value: double.PositiveInfinity } && reader.Skip(")")))
        {
            reader.Expect("]", RangeForm);
        }

        return (minimum, maximum);
    }

    private Formula ReadRangeEnd()
    {
        var place = reader.Current.Place;
        return reader.Skip("inf") || reader.Skip("+", "inf") ? new Literal(place, double.PositiveInfinity, "inf")
            : reader.Skip("-", "inf") ? new Literal(place, double.NegativeInfinity, "-inf")
            : formulas.Read();
    }
}
