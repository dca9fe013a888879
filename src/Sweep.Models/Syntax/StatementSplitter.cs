using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

/// <summary>The tokens of one statement, and the comments on its lines.</summary>
internal sealed record StatementTokens(List<Token> Tokens, List<string> Comments);

/// <summary>Joins lines into statements. One continues inside brackets or beside an operator.</summary>
internal static class StatementSplitter
{
    public static List<StatementTokens> Split(SourceText source)
    {
        var statements = new List<StatementTokens>();
        var openBrackets = 0;
        var lines = Lines(source).Where(line => line.Tokens.Count > 0).ToList();
        foreach (var (i, line) in lines.Index())
        {
            var isBelowBar = i > 0 && IsDerivative(statements[^1].Tokens, line.Tokens);
            var isAboveBar = i > 0 && i + 1 < lines.Count && statements[^1].Tokens[^1].Symbol == ","
                && IsDerivative(line.Tokens, lines[i + 1].Tokens);
            if (isBelowBar || (i > 0 && !isAboveBar && Continues(statements[^1].Tokens, openBrackets, line.Tokens)))
            {
                statements[^1].Tokens.AddRange(line.Tokens);
                statements[^1].Comments.AddRange(line.Comments);
            }
            else
            {
                statements.Add(line);
                openBrackets = 0;
            }

            openBrackets += line.Tokens.Count(token => token.Opens) - line.Tokens.Count(token => token.Closes);
        }

        return statements;
    }

    /// <summary>A PDF gives the fraction dS/dt as the two lines dS and dt.</summary>
    private static bool IsDerivative(List<Token> above, List<Token> below) => below[0].Text == "dt" && above is
        [{ Text: ['d', _, ..] }] or [{ Text: ['d', _, ..] }, { Symbol: "(" }, { Text: "t" }, { Symbol: ")" }];

    private static bool Continues(List<Token> above, int openBrackets, List<Token> line)
    {
        var last = above[^1];
        if (line.Exists(token => token.Symbol == "->"))
        {
            return false;
        }

        // An event's assignments look like statements, so after a comma only their indent shows that it goes on.
        var isEvent = above is [{ Text: "at" or "every" or "when" }, { Symbol: not ("=" or "'") }, ..];
        if (isEvent && (last.Symbol == ":" || (last.Symbol == "," && Indent(line[0]) > Indent(above[0])))
            && above.Exists(token => token.Symbol == ":"))
        {
            return true;
        }

        // A line that is plainly a statement stays one, so that an unclosed bracket spoils only its own.
        var isStatement = (line[0].Kind == TokenKind.Name || line[0].IsReserved) && line.Exists(t => t.Symbol == "=");
        if (isStatement || (line[0].Text is "infected" or "period" or "origin"
            && line is [_, { Kind: TokenKind.Name or TokenKind.Number }, ..]))
        {
            return false;
        }

        return openBrackets > 0 || last.IsOperator || last.Symbol is "," or "not" or ":"
            || line[0].IsOperator || line[0].Symbol == ",";
    }

    private static int Indent(Token first) => first.Place.Diagnose("").Column;

    private static IEnumerable<StatementTokens> Lines(SourceText source)
    {
        var line = new StatementTokens([], []);
        foreach (var token in Lexer.Tokens(source.Text + "\n", source.At(0)))
        {
            switch (token.Kind)
            {
                case TokenKind.LineBreak:
                    yield return line;
                    line = new StatementTokens([], []);
                    break;
                case TokenKind.Comment:
                    line.Comments.Add(token.Text);
                    break;
                default:
                    line.Tokens.Add(token);
                    break;
            }
        }
    }
}
