using Sweep.Models.Syntax;

namespace Sweep.Reporting.Typesetting;

/// <summary>Sets formulas as a paper would print them, keeping the order and brackets that their author gave.</summary>
internal static class Typesetter
{
    public static MathNode Of(Formula formula) => formula switch
    {
        Literal literal => Number(literal.Text),
        Reference reference => Symbols.Of(reference.Name),
        Subscripted { AtStart: true } element => AtStart(Element(element.Name, element.Subscripts)),
        Subscripted element => Element(element.Name, element.Subscripts),
        Quoted quoted => new Prose($"‘{quoted.Text}’"),
        ListOf list => new Fenced(Row.Separated(list.Items.Select(Of)), '[', ']'),
        Bracketed brackets => new Fenced(Of(brackets.Inner)),
        Prefixed prefixed => new Row(SignOf(prefixed.Operator), Following(prefixed.Operand)),
        Power power => new Superscript(PowerBase(power.Base), Of(power.Exponent.WithoutBrackets)),
        Chain { Operators: ["*" or "/", ..] } product => Product(product),
        Chain chain => new Row([.. Operands(chain)]),
        Invocation call => Call(call),
        _ => throw new ArgumentException($"A model has no {formula.GetType().Name}.", nameof(formula)),
    };

    /// <summary>The terms of a sum, each with its sign, so that a line may break between them.</summary>
    public static List<MathNode> Terms(Formula formula) =>
        formula is Chain { Operators: ["+" or "-", ..] } sum ? [.. Operands(sum)] : [Of(formula)];

    public static MathNode Element(string name, IEnumerable<Formula> subscripts) =>
        Symbols.Of(name, subscripts.Select(script => script is Quoted label ? new Prose(label.Text) : Of(script)));

    public static MathNode Derivative(MathNode state) =>
        new Fraction(new Row(new Identifier("d"), state), new Row(new Identifier("d"), new Identifier("t")));

    public static MathNode AtStart(MathNode state) => new Row(state, new Fenced(new Numeral("0")));

    /// <summary>A number as it was written, with any exponent as a power of ten.</summary>
    public static MathNode Number(string text)
    {
        if (text.Replace('-', '−').Split('e', 'E') is not [var digits, var exponent])
        {
            return new Numeral(text.Replace('-', '−'));
        }

        var size = exponent.TrimStart('+', '−').TrimStart('0').PadLeft(1, '0');
        var power = new Superscript(new Numeral("10"), new Numeral(exponent.StartsWith('−') ? "−" + size : size));
        return new Row(new Numeral(digits), new Sign("×"), power);
    }

    private static IEnumerable<MathNode> Operands(Chain chain) => chain.Operands.Select((operand, i) =>
        i == 0 ? Of(operand) : new Row(SignOf(chain.Operators[i - 1]), Following(operand)));

    /// <summary>An operand after an operator, in brackets if it has a sign of its own.</summary>
    private static MathNode Following(Formula formula) =>
        formula is Prefixed { Operator: "+" or "-" } ? new Fenced(Of(formula)) : Of(formula);

    private static MathNode PowerBase(Formula formula) => formula switch
    {
        Reference or Bracketed or Subscripted { AtStart: false } => Of(formula),
        Literal literal when !literal.Text.ContainsAny('e', 'E') => Of(formula),
        _ => new Fenced(Of(formula)),
    };

    private static Sign SignOf(string sign) =>
        new(sign switch { "-" => "−", "<=" => "≤", ">=" => "≥", "==" => "=", "!=" => "≠", _ => sign });

    /// <summary>The factors before a division go over its line, and the divisors straight after it go below.</summary>
    private static MathNode Product(Chain chain)
    {
        var parts = new List<MathNode>();
        for (var start = 0; start < chain.Operands.Count;)
        {
            var middle = start + 1 + chain.Operators.Skip(start).TakeWhile(sign => sign == "*").Count();
            var end = middle + chain.Operators.Skip(middle - 1).TakeWhile(sign => sign == "/").Count();
            List<Formula> above = [.. chain.Operands.Take(start..middle)];
            List<Formula> below = [.. chain.Operands.Take(middle..end)];
            if (start > 0)
            {
                parts.Add(new Sign("·"));
            }

            parts.Add(below.Count == 0 ? Factors(above) : new Fraction(SideOfFraction(above), SideOfFraction(below)));
            start = end;
        }

        return parts is [var only] ? only : new Row(parts);
    }

    private static MathNode SideOfFraction(List<Formula> factors) =>
        factors is [var only] ? Of(only.WithoutBrackets) : Factors(factors);

    private static Row Factors(List<Formula> factors)
    {
        var items = new List<MathNode>();
        foreach (var (i, factor) in factors.Index())
        {
            if (i > 0)
            {
                items.Add(CanAdjoin(factors[i - 1], factor) ? Sign.Adjoin : new Sign("·"));
            }

            // Without brackets, the factors after a sum would seem to belong to it.
            var isOpenSum = IsSum(factor) && i < factors.Count - 1;
            items.Add(isOpenSum ? new Fenced(Of(factor)) : i == 0 ? Of(factor) : Following(factor));
        }

        return new Row(items);
    }

    private static bool IsSum(Formula formula) =>
        formula is Invocation { Name: "sum", IsAtStart: false, IsAtTime: false };

    private static bool CanAdjoin(Formula left, Formula right) =>
        !IsWord(left) && !IsWord(right) && right is not (Literal or Power { Base: Literal });

    private static bool IsWord(Formula formula) => formula switch
    {
        Power power => IsWord(power.Base),
        Reference reference => !Symbols.IsLetter(reference.Name),
        Subscripted element => !Symbols.IsLetter(element.Name),
        _ => false,
    };

    private static MathNode Call(Invocation call) => call switch
    {
        { Name: "sqrt", Arguments: [var inner] } => new Radical(Of(inner.WithoutBrackets)),
        { Name: "abs", Arguments: [var inner] } => new Fenced(Of(inner), '|', '|'),
        { Name: "floor", Arguments: [var inner] } => new Fenced(Of(inner), '⌊', '⌋'),
        { Name: "ceil", Arguments: [var inner] } => new Fenced(Of(inner), '⌈', '⌉'),
        { Name: "pi", Arguments: [] } => Symbols.Of("pi"),
        { Name: "if", Arguments: [var condition, var then, var otherwise] } =>
            new Cases(Of(condition), Of(then), Of(otherwise)),
        { Arguments: [.., var summand] } when IsSum(call) => Sum([.. call.Arguments.SkipLast(1)], summand),
        _ => new Row(Symbols.Of(call.Name), new Fenced(Row.Separated(call.Arguments.Select(Of)))),
    };

    private static Row Sum(List<Formula> indices, Formula summand)
    {
        var sign = new Sign("∑");
        var isTight = summand is not Chain or Chain { Operators: ["*" or "/", ..] };
        return new Row(
            indices.Count == 0 ? sign : new Subscript(sign, Row.Separated(indices.Select(Of))),
            isTight ? Following(summand) : new Fenced(Of(summand)));
    }
}
