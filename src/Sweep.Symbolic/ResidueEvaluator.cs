namespace Sweep.Symbolic;

/// <summary>
/// Evaluates formulas exactly, to tell which sums of them cancel whatever the states are. What is not known takes a
/// random residue: a state, an input without a value, and a function such as exp of either. A choice takes a random mix
/// of its two sides, so a sum cancels only if it does on both.
/// </summary>
internal sealed class ResidueEvaluator
{
    private const int MaxWholePower = 64;

    private readonly Expr[] nodes;
    private readonly int[][] operands;
    private readonly int[] roots;
    private readonly int[] inputNodes;
    private readonly bool[] usesStates;
    private readonly Residue[] residues;

    // A function of known numbers is computed from these, which are NaN for what is not known.
    private readonly double[] values;

    /// <param name="formulas">What to evaluate.</param>
    /// <param name="states">The variables that differ from point to point.</param>
    /// <param name="inputs">The variables that <see cref="SetInputs"/> gives values to.</param>
    /// <param name="valueOf">The value of any other variable, or NaN.</param>
    public ResidueEvaluator(
        IReadOnlyList<Expr> formulas, IReadOnlySet<Expr> states, IReadOnlyList<Expr> inputs, Func<Expr, double> valueOf)
    {
        var order = new NodeOrder(formulas);
        nodes = [.. order.Nodes];
        operands = Array.ConvertAll(nodes, node => Array.ConvertAll(node.Operands.ToArray(), order.PositionOf));
        roots = [.. formulas.Select(order.PositionOf)];
        inputNodes = [.. inputs.Select(order.PositionOf)];
        usesStates = new bool[nodes.Length];
        residues = new Residue[nodes.Length];
        values = new double[nodes.Length];
        foreach (var (at, node) in nodes.Index())
        {
            usesStates[at] = states.Contains(node) || operands[at].Any(operand => usesStates[operand]);
            Set(at, node.Op == Op.Variable && !usesStates[at] ? valueOf(node) : node.Value);
        }
    }

    public Residue this[int formula] => residues[roots[formula]];

    /// <summary>NaN leaves an input unknown. False if nothing that the formulas use has changed.</summary>
    public bool SetInputs(ReadOnlySpan<double> inputs)
    {
        var hasChanged = false;
        for (var i = 0; i < inputNodes.Length; i++)
        {
            if (inputNodes[i] >= 0 && !inputs[i].Equals(values[inputNodes[i]]))
            {
                Set(inputNodes[i], inputs[i]);
                hasChanged = true;
            }
        }

        return hasChanged;
    }

    /// <summary>Evaluates at the random states that have this number.</summary>
    public void Evaluate(int point)
    {
        for (var at = 0; at < nodes.Length; at++)
        {
            if (operands[at] is [var a, ..] all)
            {
                var b = all[Math.Min(1, all.Length - 1)];
                values[at] = ValueOf(nodes[at], a, b, all[^1]);
                residues[at] = ResidueOf(at, a, b, all[^1]);
                if (residues[at].IsZero)
                {
                    values[at] = 0;
                }
            }
            else if (usesStates[at])
            {
                residues[at] = Residue.Random((ulong)at, (ulong)point);
            }
        }
    }

    private void Set(int at, double value)
    {
        values[at] = value;
        residues[at] = double.IsNaN(value) ? Residue.Random((ulong)nodes[at].GetHashCode()) : Residue.Of(value);
    }

    private double ValueOf(Expr node, int a, int b, int c) =>
        double.IsNaN(values[a]) || (node.Op != Op.If && double.IsNaN(values[b] + values[c]))
        ? double.NaN
        : Arithmetic.Compute(node.Op, values[a], values[b], values[c]);

    private Residue ResidueOf(int at, int a, int b, int c) => nodes[at].Op switch
    {
        Op.Add => residues[a] + residues[b],
        Op.Subtract => residues[a] - residues[b],
        Op.Multiply => residues[a] * residues[b],
        Op.Divide => residues[a] / residues[b],
        Op.Negate => -residues[a],
        Op.Power when double.IsInteger(values[b]) && Math.Abs(values[b]) <= MaxWholePower =>
            (values[b] < 0 ? Residue.One / residues[a] : residues[a]).Power((ulong)Math.Abs(values[b])),
        Op.If => Mix(Truth(a), residues[b], residues[c]),
        _ when !double.IsNaN(values[at]) => Residue.Of(values[at]),
        Op.Min => Mix(Step(residues[b] - residues[a]), residues[a], residues[b]),
        Op.Max => Mix(Step(residues[a] - residues[b]), residues[a], residues[b]),
        Op.Abs => Mix(Step(residues[a]), residues[a], -residues[a]),
        Op.Less or Op.LessOrEqual => Step(residues[b] - residues[a]),

        // States are equal to something only on a thin set, but an input that is not known may well be.
        Op.Equal when usesStates[at] => default,
        Op.And => Truth(a) * Truth(b),
        Op.Or => Mix(Truth(a), Residue.One, Truth(b)),
        Op.Not => Residue.One - Truth(a),
        var op => Residue.Random([(ulong)op, .. operands[at].Select(operand => residues[operand].Canonical)]),
    };

    private Residue Truth(int at) =>
        !double.IsNaN(values[at]) ? Residue.Of(values[at] != 0 ? 1 : 0)
        : nodes[at].IsCondition ? residues[at]
        : Residue.Random((ulong)Op.If, residues[at].Canonical);

    private static Residue Mix(Residue share, Residue then, Residue otherwise) =>
        otherwise + (share * (then - otherwise));

    // The steps of a gap and of its negative add up to 1, so min(x, c) and max(x − c, 0) add up to x.
    private static Residue Step(Residue gap)
    {
        var upward = gap.Canonical;
        var downward = (-gap).Canonical;
        var step = Residue.Random((ulong)Op.Less, Math.Min(upward, downward));
        return upward < downward ? step : Residue.One - step;
    }
}
