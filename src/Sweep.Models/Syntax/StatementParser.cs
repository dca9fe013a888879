using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

/// <summary>
/// Reads the statements of a model. Its keywords are not reserved, so a statement is known by its shape.
/// </summary>
internal sealed class StatementParser(TokenReader reader)
{
    private const string FlowForm = "a flow looks like S -> I: beta*S*I";
    private const string EventForm = "an event looks like at 30: S = S - doses, V = V + doses";
    private const string IndexForm = "an index looks like index i, j = young, adult, old";

    private readonly FormulaParser formulas = new(reader);

    public static List<Statement> Parse(SourceText source) => AssignmentParser.TellParameters(
        [.. Faults.Select(StatementSplitter.Split(source), Parse).SelectMany(statements => statements)]);

    /// <summary>Reads a list of infected states that is given outside a model.</summary>
    public static List<Statement> ParseInfected(string list, Place place)
    {
        var tokens = Lexer.Tokens(list, place).Select(token => token with { Place = place, End = place });
        return new StatementParser(new TokenReader([.. tokens], place)).ReadInfectedStates();
    }

    private static List<Statement> Parse(StatementTokens written)
    {
        // Papers end a displayed equation with the punctuation of its sentence.
        var tokens = written.Tokens is [_, .., { Symbol: "," or ";" or "." }] ? written.Tokens[..^1] : written.Tokens;
        var reader = new TokenReader(tokens, tokens[0].Place);
        var statements = new StatementParser(reader).Read(tokens);
        reader.ExpectEnd();
        var text = TextOf(tokens);
        var comment = string.Join(' ', written.Comments);
        var extent = (tokens[0].Place.Offset, written.Tokens[^1].End.Offset);
        return statements.ConvertAll(statement => statement with { Text = text, Comment = comment, Extent = extent });
    }

    private static string TextOf(List<Token> tokens) => string.Concat(tokens.Select((token, i) =>
        (i == 0 || tokens[i - 1].Touches(token) ? "" : " ")
        + token.Place.Source!.Text[token.Place.Offset..token.End.Offset]));

    private List<Statement> Read(List<Token> tokens)
    {
        bool Has(string symbol) => tokens.Exists(token => token.Symbol == symbol);

        var keyword = tokens[0].Kind == TokenKind.Name && tokens.Count > 1 ? tokens[0].Text : "";
        var isFlow = Has("->") && !tokens.TakeWhile(token => token.Symbol != "->").Any(token => token.Symbol == "=");
        if (keyword == "origin" && !isFlow && !Has("="))
        {
            return [ReadOrigin()];
        }

        PasteSlips.CheckExponents(tokens);
        PasteSlips.CheckEquationNumber(tokens);
        var isBeforeValue = reader.Peek(1).Kind is TokenKind.Name or TokenKind.Number;
        return keyword switch
        {
            _ when isFlow => [ReadFlow()],
            "infected" when reader.Peek(1) is { Kind: TokenKind.Name } or { Symbol: ":" } => ReadInfected(),
            "index" when reader.Peek(1).Kind == TokenKind.Name => [ReadIndex()],
            "period" when !Has("=") => [new Statement(StatementKind.Period, "", reader.Take().Place, formulas.Read())],
            "at" or "every" or "when" when isBeforeValue || Has(":") => [ReadEvent()],
            _ => [new AssignmentParser(reader, formulas).Read()],
        };
    }

    private List<Statement> ReadInfected()
    {
        reader.Take();
        reader.Skip(":");
        return ReadInfectedStates();
    }

    private List<Statement> ReadInfectedStates()
    {
        var listed = new List<Statement>();
        while (listed.Count == 0 || !reader.AtEnd)
        {
            if (listed.Count > 0)
            {
                reader.Expect(",", "list the states with commas, as in infected E, I");
            }

            var state = ReadElement();
            var statement = new Statement(StatementKind.Infected, state.Head!, state.Place, state);
            listed.Add(statement with { Subscripts = state.OwnSubscripts });
        }

        return listed;
    }

    private Formula ReadElement()
    {
        var name = AssignmentParser.NotTime(reader.TakeName());
        var bracket = reader.Current.Place;
        var subscripts = formulas.ReadSubscripts();
        return subscripts.Count == 0
            ? new Reference(name.Place, name.Text)
            : new Subscripted(name.Place, name.Text, subscripts, bracket);
    }

    private Statement ReadFlow()
    {
        var place = reader.Current.Place;
        var from = reader.Current.Symbol == "->" ? null : ReadElement();
        reader.Expect("->", FlowForm + ", with one state or none on each side");
        var to = reader.Current.Symbol == ":" ? null : ReadElement();
        reader.Expect(":", FlowForm);
        return from is null && to is null
            ? throw place.Error("this flow has no state on either side", FlowForm)
            : new Statement(StatementKind.Flow, "", place, formulas.Read()) { From = from, To = to };
    }

    private Statement ReadEvent()
    {
        var keyword = reader.Take();
        var trigger = formulas.Read();
        var from = keyword.Text == "every" && reader.Skip("from") ? formulas.Read() : null;
        reader.Expect(
            ":", keyword.Text == "when" && reader.Current.Symbol == "=" ? "to compare, write '=='" : EventForm);
        var assignments = new List<(Formula, Formula)>();
        do
        {
            var target = ReadElement();
            reader.Expect("=", EventForm);
            assignments.Add((target, formulas.Read()));
        }
        while (reader.Skip(","));

        var clause = new EventClause(keyword.Text, from, assignments);
        return new Statement(StatementKind.Event, "", keyword.Place, trigger) { Event = clause };
    }

    private Statement ReadIndex()
    {
        reader.Take();
        var indices = new List<Formula>();
        do
        {
            var name = AssignmentParser.NotTime(reader.TakeName());
            indices.Add(new Reference(name.Place, name.Text));
        }
        while (reader.Skip(","));

        reader.Expect("=", IndexForm);
        var first = indices[0];
        return new Statement(StatementKind.Index, first.Head!, first.Place, ReadLabels()) { Subscripts = indices };
    }

    private Formula ReadLabels()
    {
        var first = formulas.Read();
        if (reader.Skip(".."))
        {
            return new Chain(first.Place, [first, formulas.Read()], [".."]);
        }

        if (first is Invocation { Name: "table" } or ListOf)
        {
            return first;
        }

        var labels = new List<Formula> { first };
        while (reader.Skip(","))
        {
            labels.Add(formulas.Read());
        }

        return new ListOf(first.Place, labels);
    }

    private Statement ReadOrigin()
    {
        var keyword = reader.Take();
        var place = reader.Current.Place;
        var date = new System.Text.StringBuilder();
        while (!reader.AtEnd)
        {
            date.Append(reader.Previous.Touches(reader.Current) ? "" : " ").Append(reader.Take().Text);
        }

        return new Statement(StatementKind.Origin, "", keyword.Place, new Quoted(place, date.ToString().Trim()));
    }
}
