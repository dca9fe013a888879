using Sweep.Models.Syntax;
using Sweep.Reporting.Pages;

namespace Sweep.Reporting.Equations;

/// <summary>Typesets formulas as MathML, keeping the order and the brackets that their author gave them.</summary>
internal static class MathMarkup
{
    private static readonly Html ThinSpace = Html.Trusted("<mspace width=\"0.14em\"></mspace>");

    public static Html Math(params IEnumerable<Html> content) => Html.Element("math displaystyle=\"true\"", content);

    /// <summary>A sum is one element a term, because browsers do not break a line within MathML.</summary>
    public static Html Wrapping(Formula formula) => formula is Chain { Operators: ["+" or "-", ..] } sum
        ? Html.Join([Math(Of(sum.Operands[0])), .. sum.Operators.Select((sign, i) =>
            Html.Join(
                Html.Trusted("<wbr>"),
                Math(Html.Element("mo form=\"infix\"", Sign(sign)), Following(sum.Operands[i + 1]))))])
        : Math(Of(formula));

    public static Html Derivative(string state) =>
        Html.Element(
            "mfrac", Row(Html.Element("mi", "d"), Symbols.Of(state)), Row(Html.Element("mi", "d"), Symbols.Of("t")));

    public static Html AtStart(string state) => Row(Symbols.Of(state), Brackets(Html.Element("mn", "0")));

    private static Html Of(Formula formula) => formula switch
    {
        Literal literal => Number(literal.Text),
        Reference reference => Symbols.Of(reference.Name),
        Bracketed brackets => Brackets(Of(brackets.Inner)),
        Prefixed prefixed => Row(Operator(prefixed.Operator), Following(prefixed.Operand)),
        Power power =>
            Html.Element(
                "msup",
                power.Base is Reference or Bracketed ? Of(power.Base) : PowerBase(power.Base),
                Of(power.Exponent.WithoutBrackets)),
        Chain { Operators: ["*" or "/", ..] } product => Product(product),
        Chain chain =>
            Row(
                [
                    Of(chain.Operands[0]),
                    .. chain.Operators.Select((sign, i) => Html.Join(Operator(sign), Following(chain.Operands[i + 1]))),
                ]),
        Invocation call => Call(call),
        _ => throw new ArgumentException($"A model has no {formula.GetType().Name}.", nameof(formula)),
    };

    private static Html Row(params IEnumerable<Html> content) => Html.Element("mrow", content);

    private static Html Brackets(Html inner, string open = "(", string close = ")") =>
        Row(Html.Element("mo", open), inner, Html.Element("mo", close));

    /// <summary>An operand after an operator, in brackets if it has a sign of its own.</summary>
    private static Html Following(Formula formula) =>
        formula is Prefixed { Operator: "+" or "-" } ? Brackets(Of(formula)) : Of(formula);

    private static Html PowerBase(Formula formula) =>
        formula is Literal literal && !literal.Text.ContainsAny('e', 'E') ? Of(formula) : Brackets(Of(formula));

    private static Html Operator(string sign) =>
        Html.Element(char.IsLetter(sign[0]) ? "mo lspace=\"0.4em\" rspace=\"0.4em\"" : "mo", Sign(sign));

    private static string Sign(string sign) =>
        sign switch { "-" => "−", "<=" => "≤", ">=" => "≥", "==" => "=", "!=" => "≠", _ => sign };

    private static Html Number(string text) => text.Split('e', 'E') is [var digits, var exponent]
        ? Row(
            Html.Element("mn", digits),
            Operator("×"),
            Html.Element(
                "msup", Html.Element("mn", "10"), Html.Element("mn", exponent.TrimStart('+').Replace('-', '−'))))
        : Html.Element("mn", text);

    /// <summary>
    /// The factors before a division go over its line, and those of any divisions straight after it go below.
    /// </summary>
    private static Html Product(Chain chain)
    {
        var parts = new List<Html>();
        for (var start = 0; start < chain.Operands.Count;)
        {
            var middle = start + 1 + chain.Operators.Skip(start).TakeWhile(sign => sign == "*").Count();
            var end = middle + chain.Operators.Skip(middle - 1).TakeWhile(sign => sign == "/").Count();
            List<Formula> above = [.. chain.Operands.Take(start..middle)];
            List<Formula> below = [.. chain.Operands.Take(middle..end)];
            parts.Add(start == 0 ? Html.Empty : Operator("·"));
            parts.Add(
                below.Count == 0
                    ? Factors(above)
                    : Html.Element("mfrac", SideOfFraction(above), SideOfFraction(below)));
            start = end;
        }

        return Row(parts);
    }

    private static Html SideOfFraction(List<Formula> factors) =>
        factors is [var only] ? Of(only.WithoutBrackets) : Factors(factors);

    private static Html Factors(List<Formula> factors) =>
        Row(
            [
                Of(factors[0]),
                .. factors.Skip(1)
                .Select((factor, i) =>
                    Html.Join(CanAdjoin(factors[i], factor) ? ThinSpace : Operator("·"), Following(factor))),
            ]);

    private static bool CanAdjoin(Formula left, Formula right) =>
        !IsWord(left) && !IsWord(right) && right is not (Literal or Power { Base: Literal });

    private static bool IsWord(Formula formula) =>
        (formula is Power power ? power.Base : formula) is Reference reference && !Symbols.IsLetter(reference.Name);

    private static Html Call(Invocation call) => call switch
    {
        { Name: "sqrt", Arguments: [var inner] } => Html.Element("msqrt", Of(inner)),
        { Name: "abs", Arguments: [var inner] } => Brackets(Of(inner), "|", "|"),
        { Name: "pi", Arguments: [] } => Symbols.Of("pi"),
        { Name: "if", Arguments: [var condition, var then, var otherwise] } => Row(
            Html.Element("mo", "{"),
            Html.Element(
                "mtable displaystyle=\"true\"",
                Case(then, Row(Html.Element("mtext", "if\u00A0"), Of(condition))),
                Case(otherwise, Html.Element("mtext", "otherwise")))),
        _ =>
            Row(
                Symbols.Of(call.Name),
                Brackets(
                    Row(
                        call.Arguments.Select((argument, i) =>
                            Html.Join(i == 0 ? Html.Empty : Operator(","), Of(argument)))))),
    };

    private static Html Case(Formula value, Html condition) =>
        Html.Element("mtr", Html.Element("mtd", Of(value)), Html.Element("mtd", condition));
}
