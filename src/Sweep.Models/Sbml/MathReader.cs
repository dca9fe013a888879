using System.Xml.Linq;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>What the names in a piece of MathML stand for.</summary>
/// <param name="ValueOf">The value of an id, which is named in an element.</param>
/// <param name="RateOf">Its rate of change.</param>
/// <param name="Time">The time.</param>
internal sealed record Meanings(Func<string, XElement, Expr> ValueOf, Func<string, XElement, Expr> RateOf, Expr Time);

/// <summary>Reads MathML as formulas, with each call of a function definition written out.</summary>
internal sealed class MathReader(SbmlFile file)
{
    public const string Symbols = "http://www.sbml.org/sbml/symbols/";

    /// <summary>The value that the specification of level 3 fixes.</summary>
    private const double Avogadro = 6.02214179e23;

    private readonly Dictionary<string, XElement> functions = SbmlFile.List(file.Model, "listOfFunctionDefinitions")
        .DistinctBy(function => file.Required(function, "id")).ToDictionary(function => file.Required(function, "id"));

    private int depth;
    private int elementsRead;

    public Expr Read(XElement node, Meanings names)
    {
        if (++depth > ModelLimits.XmlDepth)
        {
            var limit = $"the limit of {Spelling.Count(ModelLimits.XmlDepth)} levels";
            throw file.Error(node, $"functions and rules refer to each other in a circle, or past {limit}");
        }

        if (++elementsRead > ModelLimits.ModelOperations)
        {
            var limit = $"the limit of {Spelling.Count(ModelLimits.ModelOperations)} operations";
            throw file.Error(node, $"with their functions written out, the formulas are past {limit}");
        }

        var formula = node.Name.LocalName switch
        {
            "cn" => Number(node),
            "ci" => names.ValueOf(node.Value.Trim(), node),
            "csymbol" when SymbolOf(node) == "time" => names.Time,
            "csymbol" when SymbolOf(node) == "avogadro" => Avogadro,
            "true" => Expr.One,
            "false" => Expr.Zero,
            "pi" => Math.PI,
            "exponentiale" => Math.E,
            "infinity" => double.PositiveInfinity,
            "notanumber" => double.NaN,
            "semantics" or "degree" or "logbase" or "otherwise" => Read(First(node), names),
            "piecewise" => Piecewise(node, names),
            "apply" => Apply(node, names),
            var other => throw file.Unsupported(node, $"the MathML element {Spelling.Quote(other)}"),
        };
        depth--;
        return formula;
    }

    private static string SymbolOf(XElement symbol) =>
        (symbol.Attribute("definitionURL")?.Value.Trim() ?? "").Split('/')[^1];

    private XElement First(XElement node) =>
        node.Elements().FirstOrDefault() ?? throw file.Error(node, $"this '{node.Name.LocalName}' is empty");

    private Expr Number(XElement node)
    {
        if (node.Attribute("base")?.Value.Trim() is not (null or "10"))
        {
            throw file.Unsupported(node, "a number in another base than 10");
        }

        var parts = node.Nodes().OfType<XText>().Select(text => text.Value.Trim()).Where(text => text != "").ToList();
        return (node.Attribute("type")?.Value.Trim(), parts) switch
        {
            ("e-notation", [var digits, var exponent]) => file.Parse($"{digits}e{exponent}", node),
            ("rational", [var above, var below]) => file.Parse(above, node) / file.Parse(below, node),
            (_, [var digits]) => file.Parse(digits, node),
            _ => throw file.Error(node, "this is not a number"),
        };
    }

    /// <summary>Where no piece holds and there is no 'otherwise', the value is undefined.</summary>
    private Expr Piecewise(XElement node, Meanings names) => node.Elements().Reverse().Aggregate(
        Expr.Constant(double.NaN),
        (rest, piece) => (piece.Name.LocalName, piece.Elements().ToList()) switch
        {
            ("otherwise", _) => Read(piece, names),
            ("piece", [var value, var condition]) => Expr.If(Read(condition, names), Read(value, names), rest),
            _ => throw file.Error(piece, "a piece has a value and a condition"),
        });

    private Expr Apply(XElement node, Meanings names)
    {
        var head = First(node);
        var parts = node.Elements().Skip(1).ToLookup(part => part.Name.LocalName is "degree" or "logbase");
        if (head.Name.LocalName == "csymbol")
        {
            throw SymbolOf(head) == "delay"
                ? file.Unsupported(head, "a delay", "add a species for the time spent waiting")
                : file.Unsupported(head, $"the SBML symbol {Spelling.Quote(SymbolOf(head))}");
        }

        if (head.Name.LocalName == "ci")
        {
            return Call(head, [.. parts[false]], names);
        }

        Expr[] operands = [.. parts[false].Select(part => Read(part, names))];
        var qualifier = parts[true].Select(part => Read(part, names)).FirstOrDefault();
        var name = head.Name.LocalName;
        return MathOperators.Apply(name, operands, qualifier) ?? throw file.Unsupported(
            head, $"the MathML operator {Spelling.Quote(name)} of {Spelling.Count(operands.Length, "operand")}");
    }

    private Expr Call(XElement head, List<XElement> arguments, Meanings names)
    {
        var id = head.Value.Trim();
        var lambda = SbmlFile.MathOf(functions.GetValueOrDefault(id));
        var parts = (lambda?.Name.LocalName == "semantics" ? First(lambda) : lambda)?.Elements().ToList();
        if (parts is not [.., var body] || body.Name.LocalName == "bvar")
        {
            throw file.Error(head, $"the function {Spelling.Quote(id)} is not defined");
        }

        if (parts.Count - 1 != arguments.Count)
        {
            throw file.Error(
                head, $"the function {Spelling.Quote(id)} takes {Spelling.Count(parts.Count - 1, "argument")}");
        }

        // COPASI writes what SBML lacks as functions without a value: derivatives, and random numbers.
        if (body.Name.LocalName == "notanumber")
        {
            return id.StartsWith("rateOf", StringComparison.Ordinal) && arguments is [{ Name.LocalName: "ci" } variable]
                ? names.RateOf(variable.Value.Trim(), variable)
                : throw file.Unsupported(head, $"the function {Spelling.Quote(id)}, which has no value");
        }

        var values = new Dictionary<string, Expr>();
        foreach (var (parameter, argument) in parts.Zip(arguments))
        {
            values[parameter.Value.Trim()] = Read(argument, names);
        }

        return Read(
            body, names with { ValueOf = (name, at) => values.GetValueOrDefault(name) ?? names.ValueOf(name, at) });
    }
}
