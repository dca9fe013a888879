using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

/// <summary>Writes a formula as text that reads back as the same formula.</summary>
internal static class FormulaText
{
    public static string Of(Formula formula) => formula switch
    {
        Literal literal => literal.Text,
        Reference reference => reference.Name,
        Quoted quoted => Quote(quoted.Verbatim),
        Invocation call => $"{call.Name}({Of(call.Arguments)})",
        Subscripted element => $"{element.Name}[{Of(element.Subscripts)}]{(element.AtStart ? "(0)" : "")}",
        ListOf list => $"[{Of(list.Items)}]",
        NamedArgument argument => $"{argument.Name} = {Of(argument.Value)}",
        Bracketed brackets => $"({Of(brackets.Inner)})",
        Prefixed prefixed => prefixed.Operator + (prefixed.Operator == "not" ? " " : "") + Of(prefixed.Operand),
        Power power => $"{Of(power.Base)}^{Of(power.Exponent)}",
        Chain chain => Of(chain.Operands[0]) + string.Concat(chain.Operators.Zip(
            chain.Operands.Skip(1), (symbol, operand) => (chain.IsProduct ? symbol : $" {symbol} ") + Of(operand))),
        _ => throw new ArgumentOutOfRangeException(nameof(formula), formula, "It has no text."),
    };

    public static string Of(IEnumerable<Formula> formulas) => string.Join(", ", formulas.Select(Of));

    /// <summary>A label as it is, or in quotes if it is no name or number.</summary>
    public static string Label(string label)
    {
        var first = Lexer.Tokens(label, default).FirstOrDefault();
        return first.Kind is TokenKind.Name or TokenKind.Number && first.Text == label ? label : Quote(label);
    }

    private static string Quote(string text) =>
        Typography.Fold(text).Contains('\'') ? $"\"{text}\"" : $"'{text}'";
}
