using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

/// <summary>
/// Reads a statement with a left and a right side: an equation, a value, or a <c>new</c> or <c>dfe</c> line.
/// </summary>
internal sealed class AssignmentParser(TokenReader reader, FormulaParser formulas)
{
    private const string Forms =
        "a statement looks like dS/dt = …, S -> I: …, S(0) = …, beta = 0.3, infected I or new I = …";

    private const string RangeForm = "a range looks like [0, 1] or [0, inf]";

    private static readonly string[] Keywords =
        ["infected", "new", "dfe", "index", "period", "origin", "every", "when"];

    private List<Formula> subscripts = [];

    public static Token NotTime(Token name) =>
        name.Text == "t"
            ? throw name.Place.Error("'t' is time, and cannot be given a value", "choose another name")
            : name;

    /// <summary>
    /// Makes a parameter of each definition that has only numbers on its right. It takes all the statements, because
    /// <c>floor(0)</c> is no number in a model with a state called <c>floor</c>.
    /// </summary>
    public static List<Statement> TellParameters(List<Statement> statements)
    {
        var states = statements.Where(s => s.Kind == StatementKind.Equation).Select(s => s.Name)
            .Concat(statements.SelectMany(s => new[] { s.From?.Head, s.To?.Head }).OfType<string>()).ToHashSet();
        Formula? FirstName(Formula formula) => formula switch
        {
            Invocation { Name: "table", IsAtStart: false, IsAtTime: false } => null,
            Invocation call when call.IsAtStart && IsOwnState(call.Name) => call,
            Invocation call when !Functions.Contains(call.Name) => call,
            Reference or Subscripted => formula,
            _ => formula.Children.Select(FirstName).FirstOrDefault(name => name is not null),
        };

        bool IsOwnState(string name) => states.Contains(name) && Functions.YieldsToOwnName(name);

        return Faults.Select(statements, statement => statement.Kind switch
        {
            not StatementKind.Definition => statement,
            _ when FirstName(statement.Value) is null => statement with { Kind = StatementKind.Parameter },
            _ when statement.Range is null => statement,
            _ => throw FirstName(statement.Value)!.Place.Error(
                $"'{statement.Name}' has a range, so its right side may have only numbers",
                "write its value as a number, or remove the range to make it a definition"),
        });
    }

    public Statement Read()
    {
        var (kind, name) = ReadLeftSide();
        NotTime(name);
        reader.Expect("=", Forms);
        return new Statement(kind, name.Text, name.Place, formulas.Read())
        {
            Subscripts = subscripts,
            ValueEnd = reader.Previous.End.Offset,
            Range = kind == StatementKind.Definition && reader.Skip("in") ? ReadRange() : null,
        };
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

        var first = ReadName();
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

        return reader.Current.Kind == TokenKind.Name ? (KindOf(first), ReadName()) : (StatementKind.Definition, first);
    }

    private Token ReadName()
    {
        var name = reader.TakeName();
        subscripts = formulas.ReadSubscripts();
        return name;
    }

    private Token ReadStateName()
    {
        var isBracketed = reader.Skip("(");
        var name = ReadName();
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
            : throw reader.Current.Place.Error(
                "an equation is a rate of change with time", $"write d{state.Text}/dt = …");

    private static StatementKind KindOf(Token keyword) => keyword.Text switch
    {
        "new" => StatementKind.NewInfections,
        "dfe" => StatementKind.DiseaseFreeValue,
        _ => throw keyword.Place.Error(
            $"a statement cannot start with {Spelling.Quote(keyword.Text)} and another name",
            Spelling.Suggest(keyword.Text, Keywords, "a name has no spaces, and a comment starts with '#'")),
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
