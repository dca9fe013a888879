using System.Xml.Linq;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>Writes formulas as MathML, and keeps conditions and numbers apart as SBML asks.</summary>
/// <param name="idOf">The id that stands for a variable or a named part; null for any other part.</param>
internal sealed class MathWriter(Func<Expr, string?> idOf)
{
    private static readonly Dictionary<Op, string> Operators = new(
        MathOperators.Plain.Select(pair => KeyValuePair.Create(pair.Value, pair.Key)))
    {
        [Op.Multiply] = "times",
        [Op.Divide] = "divide",
        [Op.Negate] = "minus",
        [Op.Power] = "power",
        [Op.Sqrt] = "root",
        [Op.Min] = "min",
        [Op.Max] = "max",
        [Op.Less] = "lt",
        [Op.LessOrEqual] = "leq",
        [Op.Equal] = "eq",
        [Op.And] = "and",
        [Op.Or] = "or",
    };

    public XElement Math(Expr formula) => Element("math", Number(formula));

    public XElement Trigger(Expr condition) => Element("math", Condition(condition));

    /// <summary>The formula of a named part itself, and not its name.</summary>
    public XElement Definition(Expr formula) =>
        Element("math", formula.Op == Op.Variable ? Number(formula) : Unnamed(formula));

    private static XElement Element(string name, params object[] content) => new(SbmlFile.MathMl + name, content);

    private static XElement Apply(string name, params IEnumerable<XElement> operands) =>
        Element("apply", Element(name), operands);

    private static XElement Constant(double value) => value switch
    {
        double.NaN => Element("notanumber"),
        double.PositiveInfinity => Element("infinity"),
        double.NegativeInfinity => Apply("minus", Element("infinity")),
        System.Math.PI => Element("pi"),
        _ => Spelling.Number(value).Split('e') is [var digits, var exponent]
            ? Element("cn", new XAttribute("type", "e-notation"), digits, Element("sep"), exponent)
            : Element("cn", Spelling.Number(value)),
    };

    private static XElement Piecewise(IEnumerable<(XElement Value, XElement Condition)> pieces, XElement otherwise) =>
        Element(
            "piecewise",
            pieces.Select(piece => Element("piece", piece.Value, piece.Condition)),
            Element("otherwise", otherwise));

    private static XElement Time() => Element(
        "csymbol",
        new XAttribute("encoding", "text"),
        new XAttribute("definitionURL", MathReader.Symbols + "time"),
        "t");

    private XElement Number(Expr node) => node.Equals(Expr.Time) ? Time()
        : idOf(node) is { } id ? Element("ci", id)
        : Unnamed(node);

    private XElement Unnamed(Expr node) => node.Op switch
    {
        Op.Constant => Constant(node.Value),
        Op.Add or Op.Subtract => Sum(node),
        Op.Mod => Number(node[0] - (node[1] * Expr.Floor(node[0] / node[1]))),
        Op.If => Piecewise([(Number(node[1]), Condition(node[0]))], Number(node[2])),
        Op.Steps or Op.Series => Lookup(node),
        _ when node.IsCondition => Piecewise([(Constant(1), Test(node))], Constant(0)),
        _ => Apply(Operators[node.Op], node.Operands.ToArray().Select(Number)),
    };

    private XElement Condition(Expr node) =>
        node.IsCondition && idOf(node) is null ? Test(node) : Apply("neq", Number(node), Constant(0));

    private XElement Test(Expr node)
    {
        Func<Expr, XElement> write = node.Op is Op.And or Op.Or or Op.Not ? Condition : Number;
        return Apply(Operators[node.Op], node.Operands.ToArray().Select(write));
    }

    private XElement Sum(Expr sum)
    {
        var terms = new Stack<XElement>();
        var rest = sum;
        do
        {
            terms.Push(rest.Op == Op.Add ? Number(rest[1]) : Apply("minus", Number(rest[1])));
            rest = rest[0];
        }
        while (rest.IsSum && idOf(rest) is null);

        return sum.Op == Op.Subtract && terms.Count == 1
            ? Apply("minus", Number(rest), Number(sum[1]))
            : Apply("plus", terms.Prepend(Number(rest)));
    }

    /// <summary>A table over time, as one piece for each stretch between its rows.</summary>
    private XElement Lookup(Expr node)
    {
        var table = node[0].TimeTable;
        var at = node[1];
        Expr Piece(double time) => node.Op == Op.Steps ? table.StepAt(time) : table.LineAt(time, at);

        var starts = table.Times.Prepend(double.NegativeInfinity);
        return Piecewise(
            starts.Zip(table.Times, (start, end) => (Number(Piece(start)), Apply("lt", Number(at), Constant(end)))),
            Number(Piece(table.Times[^1])));
    }
}
