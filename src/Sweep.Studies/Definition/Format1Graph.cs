using System.Globalization;

namespace Sweep.Studies.Definition;

/// <summary>A node of a <see cref="Format1Graph"/>. Nodes of the same structure have the same id.</summary>
internal sealed class Format1Node(int id, string op, Format1Node[] operands, double value, string name)
{
    public int Id => id;

    public string Op => op;

    public Format1Node[] Operands => operands;

    /// <summary>The number of a constant; NaN for anything else.</summary>
    public double Value => value;

    /// <summary>The name of a variable; empty for anything else.</summary>
    public string Name => name;

    public bool IsConstant => op == "Constant";
}

/// <summary>
/// Formulas exactly as version 1.0.0 built and simplified them. Its unfinished runs hold nothing of their study but a
/// hash of such graphs, so no rule or name here may ever change. Nothing is computed from them.
/// </summary>
internal sealed class Format1Graph
{
    private readonly Dictionary<string, int> ids = [];

    /// <summary>Every distinct node, operands before their users.</summary>
    public static List<Format1Node> InOrder(IEnumerable<Format1Node> roots)
    {
        var order = new List<Format1Node>();
        var seen = new HashSet<int>();
        var path = new Stack<Format1Node>();
        foreach (var root in roots.Where(root => seen.Add(root.Id)))
        {
            path.Push(root);
            while (path.TryPeek(out var node))
            {
                if (Array.Find(node.Operands, operand => seen.Add(operand.Id)) is { } unseen)
                {
                    path.Push(unseen);
                }
                else
                {
                    order.Add(path.Pop());
                }
            }
        }

        return order;
    }

    public Format1Node Constant(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value).ToString(CultureInfo.InvariantCulture);
        return new(IdOf("Constant " + bits), "Constant", [], value, "");
    }

    public Format1Node Variable(string name) => new(IdOf("Variable " + name), "Variable", [], double.NaN, name);

    public Format1Node Apply(string op, params Format1Node[] operands)
    {
        var a = operands[0];
        var b = operands[Math.Min(1, operands.Length - 1)];
        var c = operands[^1];
        if (a.IsConstant && b.IsConstant && c.IsConstant)
        {
            return Constant(Compute(op, a.Value, b.Value, c.Value));
        }

        var isReversed = op is "Add" or "Multiply" && a.Id > b.Id;
        var key = isReversed ? $"{op} {b.Id} {a.Id} {a.Id}" : $"{op} {a.Id} {b.Id} {c.Id}";
        return Simplify(op, a, b, c) ?? new Format1Node(IdOf(key), op, operands, double.NaN, "");
    }

    /// <summary>Replaces variables, given by name.</summary>
    public Format1Node Substitute(Format1Node root, Dictionary<string, Format1Node> values)
    {
        var rebuilt = new Dictionary<int, Format1Node>();
        foreach (var node in InOrder([root]))
        {
            var operands = Array.ConvertAll(node.Operands, operand => rebuilt[operand.Id]);
            var isChanged = Array.Exists(node.Operands, operand => rebuilt[operand.Id].Id != operand.Id);
            rebuilt[node.Id] = isChanged ? Apply(node.Op, operands) : values.GetValueOrDefault(node.Name, node);
        }

        return rebuilt[root.Id];
    }

    private static double Compute(string op, double a, double b, double c) => op switch
    {
        "Add" => a + b,
        "Subtract" => a - b,
        "Multiply" => a * b,
        "Divide" => a / b,
        "Negate" => -a,
        "Power" => Math.Pow(a, b),
        "Exp" => Math.Exp(a),
        "Log" => Math.Log(a),
        "Sqrt" => Math.Sqrt(a),
        "Abs" => Math.Abs(a),
        "Min" => a < b ? a : b,
        "Max" => a > b ? a : b,
        "Sin" => Math.Sin(a),
        "Cos" => Math.Cos(a),
        "Tanh" => Math.Tanh(a),
        "Less" => a < b ? 1 : 0,
        "LessOrEqual" => a <= b ? 1 : 0,
        "Equal" => a == b ? 1 : 0,
        "And" => a != 0 && b != 0 ? 1 : 0,
        "Or" => a != 0 || b != 0 ? 1 : 0,
        "Not" => a == 0 ? 1 : 0,
        "If" => a != 0 ? b : c,
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not an operation of format 1."),
    };

    private Format1Node? Simplify(string op, Format1Node a, Format1Node b, Format1Node c) => op switch
    {
        "Add" when a.Value == 0 => b,
        "Add" or "Subtract" when b.Value == 0 => a,
        "Add" when b.Op == "Negate" => Apply("Subtract", a, b.Operands[0]),
        "Add" when a.Op == "Negate" => Apply("Subtract", b, a.Operands[0]),
        "Subtract" when a.Value == 0 => Apply("Negate", b),
        "Subtract" when a.Id == b.Id => Constant(0),
        "Subtract" when b.Op == "Negate" => Apply("Add", a, b.Operands[0]),
        "Subtract" when a.Op == "Negate" => Apply("Negate", Apply("Add", a.Operands[0], b)),
        "Multiply" when a.Value == 0 || b.Value == 0 => Constant(0),
        "Multiply" when a.Value == 1 => b,
        "Multiply" or "Divide" or "Power" when b.Value == 1 => a,
        "Multiply" when a.Value == -1 => Apply("Negate", b),
        "Multiply" or "Divide" when b.Value == -1 => Apply("Negate", a),
        "Divide" when a.Value == 0 => Constant(0),
        "Multiply" or "Divide" when a.Op == "Negate" => Apply("Negate", Apply(op, a.Operands[0], b)),
        "Multiply" or "Divide" when b.Op == "Negate" => Apply("Negate", Apply(op, a, b.Operands[0])),
        "Negate" when a.Op == "Negate" => a.Operands[0],
        "Power" when b.Value == 0 => Constant(1),
        "And" or "Or" when a.IsConstant => Apply(op, b, a),
        "And" when b.Value == 0 => Constant(0),
        "Or" when b.IsConstant && b.Value != 0 => Constant(1),
        "And" or "Or" when b.IsConstant && a.Op is "Less" or "LessOrEqual" or "Equal" or "And" or "Or" or "Not" => a,
        "If" when a.IsConstant => a.Value == 0 ? c : b,
        "If" when b.Id == c.Id => b,
        _ => null,
    };

    private int IdOf(string structure)
    {
        ids.TryAdd(structure, ids.Count);
        return ids[structure];
    }
}
