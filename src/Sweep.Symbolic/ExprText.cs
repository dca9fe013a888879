using System.Globalization;

namespace Sweep.Symbolic;

/// <summary>Writes formulas in the model language, with only the brackets that they need.</summary>
internal static class ExprText
{
    // How tightly each form holds together, as the parser reads them.
    private const int Disjunction = 0;
    private const int Conjunction = 1;
    private const int Negation = 2;
    private const int Comparison = 3;
    private const int Sum = 4;
    private const int Product = 5;
    private const int Signed = 6;
    private const int Power = 7;
    private const int Atom = 8;

    /// <summary>A shared part is written out at each use, so give the large ones a name.</summary>
    /// <param name="formula">The formula.</param>
    /// <param name="nameOf">
    /// The text that stands for a variable or any other part, or null to write it as it is. Only a model knows where
    /// the labels of an element end, so it is for the caller to put them in quotes.
    /// </param>
    public static string Of(Expr formula, Func<Expr, string?>? nameOf = null)
    {
        var texts = new Dictionary<Expr, Text>();
        bool IsNamed(Expr node) => nameOf?.Invoke(node) is not null;
        Text TextOf(Expr node) => nameOf?.Invoke(node) is { } name ? new Text(name, Atom) : texts[node];

        formula = Products.Expand([formula])[0];
        foreach (var node in ExprGraph.InOrder([formula], IsNamed))
        {
            texts[node] = Write(node, Array.ConvertAll(node.Operands.ToArray(), TextOf));
        }

        return TextOf(formula).Written;
    }

    private static Text Write(Expr node, Text[] parts) => node.Op switch
    {
        Op.Constant => new(Number(node.Value), node.Value < 0 ? Signed : Atom),
        Op.Variable => new(node.Name, Atom),
        Op.Table => new(node.TimeTable.Name, Atom),
        Op.Add when node[1].Value < 0 => Infix(parts[0], " - ", new(Number(-node[1].Value), Atom), Sum),
        Op.Add => Infix(parts[0], " + ", parts[1], Sum, isAssociative: true),
        Op.Subtract => Infix(parts[0], " - ", parts[1], Sum),
        Op.Multiply => Infix(parts[0], "*", parts[1], Product, isAssociative: true),
        Op.Divide => Infix(parts[0], "/", parts[1], Product),
        Op.Negate => new("-" + parts[0].Within(Product), parts[0].Binding == Product ? Product : Signed),
        Op.Power or Op.RoughPower => new($"{parts[0].Within(Atom)}^{parts[1].Within(Atom)}", Power),
        Op.Less when node[0].IsConstant => Compare(parts[1], ">", parts[0]),
        Op.LessOrEqual when node[0].IsConstant => Compare(parts[1], ">=", parts[0]),
        Op.Less => Compare(parts[0], "<", parts[1]),
        Op.LessOrEqual => Compare(parts[0], "<=", parts[1]),
        Op.Equal => Compare(parts[0], "==", parts[1]),
        Op.And => Infix(parts[0], " and ", parts[1], Conjunction, isAssociative: true),
        Op.Or => Infix(parts[0], " or ", parts[1], Disjunction, isAssociative: true),
        Op.Not => new("not " + parts[0].Within(Atom), Negation),
        Op.Steps or Op.Series => Call(node.Op, node[1].Equals(Expr.Time) ? parts[..1] : parts[..2]),
        Op.Increase when node[1].IsZero => Call(node.Op, parts[..1]),
        _ => Call(node.Op, parts),
    };

    private static Text Infix(Text left, string sign, Text right, int binding, bool isAssociative = false)
    {
        var following = right.Written.StartsWith('-') ? Atom : isAssociative ? binding : binding + 1;
        return new(left.Within(binding) + sign + right.Within(following), binding);
    }

    private static Text Compare(Text left, string sign, Text right) =>
        new($"{left.Within(Sum)} {sign} {right.Within(Sum)}", Comparison);

    // Every operation that is left goes by its own name in the language.
    private static Text Call(Op op, Text[] arguments) =>
        new($"{op.ToString().ToLowerInvariant()}({string.Join(", ", arguments.Select(text => text.Written))})", Atom);

    private static string Number(double value) => value switch
    {
        0 => "0",
        Math.PI => "pi()",
        _ => value.ToString("R", CultureInfo.InvariantCulture)
            .Replace("E+", "e", StringComparison.Ordinal)
            .Replace("E-0", "e-", StringComparison.Ordinal)
            .Replace('E', 'e'),
    };

    private readonly record struct Text(string Written, int Binding)
    {
        public string Within(int binding) => Binding >= binding ? Written : $"({Written})";
    }
}
