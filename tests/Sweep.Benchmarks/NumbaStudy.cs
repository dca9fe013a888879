using System.Globalization;
using System.Text;
using Sweep.Fitting.Definition;
using Sweep.Symbolic;

namespace Sweep.Benchmarks;

/// <summary>
/// Writes a fit as the Python module that <c>Peers/fit.py</c> compiles with Numba: its data and bounds, and its
/// formulas as the straight code that a user would type. It serves models without events or tables.
/// </summary>
internal sealed class NumbaStudy(FitDefinition fit)
{
    private readonly StringBuilder text = new("from math import *\n\n");

    public static string Of(FitDefinition fit) => fit.Model.Events.Count == 0
        ? new NumbaStudy(fit).Write()
        : throw new NotSupportedException("The peer has no events.");

    private static string Number(double value) => double.IsFinite(value)
        ? value.ToString("E16", CultureInfo.InvariantCulture)
        : double.IsNaN(value) ? "nan" : "inf";

    private static string List<T>(IEnumerable<T> items) => $"[{string.Join(", ", items)}]";

    private static string Numbers(IEnumerable<double> values) => List(values.Select(Number));

    private static string Operation(Op op, string[] x) => op switch
    {
        Op.Add => $"{x[0]} + {x[1]}",
        Op.Subtract => $"{x[0]} - {x[1]}",
        Op.Multiply => $"{x[0]} * {x[1]}",
        Op.Divide => $"{x[0]} / {x[1]}",
        Op.Negate => $"-{x[0]}",
        Op.Power => $"{x[0]} ** {x[1]}",
        Op.Less => $"{x[0]} < {x[1]}",
        Op.LessOrEqual => $"{x[0]} <= {x[1]}",
        Op.And => $"{x[0]} and {x[1]}",
        Op.Or => $"{x[0]} or {x[1]}",
        Op.Not => $"not {x[0]}",
        Op.If => $"{x[1]} if {x[0]} else {x[2]}",
        Op.Exp or Op.Log or Op.Sqrt or Op.Abs or Op.Min or Op.Max or Op.Sin or Op.Cos or Op.Tanh =>
            $"{op.ToString().ToLowerInvariant()}({string.Join(", ", x)})",
        _ => throw new NotSupportedException($"The peer has no {op}."),
    };

    private string Write()
    {
        var inputs = fit.Free.Select(input =>
            $"('{input.Name}', {Number(input.From)}, {Number(input.To)}, {input.IsLog}, "
            + $"'{input.Prior.Kind}', {Numbers(input.Prior.Arguments)})");
        Line($"INPUTS = {List(inputs)}");
        Line($"STATES = {fit.Model.States.Count}");
        Line($"TIMES = {Numbers(fit.Data.Observations.Times)}");
        Line($"NOISES = {List(fit.Comparisons.Select(comparison => $"'{comparison.Kind}'"))}");
        Line($"OBSERVED = {List(fit.Comparisons.Select(comparison => Numbers(fit.Observed(comparison))))}");
        Function("initial(p)", fit.Family.Initial);
        Function("rates(t, y, p)", fit.Family.Rates);
        Function("switches(p)", [.. SwitchTimes(), double.PositiveInfinity]);
        Function("observe(t, y, t_before, y_before, p)", MeansAndNoises());

        // Tuples stay in registers, which arrays would not, but Numba cannot build one in a loop.
        Line("\n\ndef ahead(y, h, k):");
        Return(fit.Model.States.Select((_, i) => $"y[{i}] + h * k[{i}]"));
        return text.ToString();
    }

    /// <summary>What the equations compare the time with. The peer ends a step there, as a user would.</summary>
    private Expr[] SwitchTimes() =>
    [
        .. ExprGraph.InOrder(fit.Family.Rates).Where(node => node.Op is Op.Less or Op.LessOrEqual)
            .Where(node => node[0].Equals(Expr.Time) || node[1].Equals(Expr.Time))
            .Select(node => node[0].Equals(Expr.Time) ? node[1] : node[0])
            .Where(time => ExprGraph.Variables(time).IsSubsetOf(fit.Family.Varied))
            .Distinct(),
    ];

    private Expr[] MeansAndNoises()
    {
        var before = fit.Model.States.Index()
            .ToDictionary(state => state.Item.Symbol, state => Expr.Variable($"y_before[{state.Index}]"));
        before[Expr.Time] = Expr.Variable("t_before");
        var formulas = fit.Family.Bind([.. fit.Comparisons.SelectMany(column => new[] { column.Mean, column.Noise })]);
        return ExprGraph.Rewrite(formulas, (_, node) =>
            node.Op == Op.Increase && node[1].IsZero ? node[0] - node[0].Substitute(before) : node);
    }

    private void Function(string head, IReadOnlyList<Expr> results)
    {
        var names = fit.Model.States.Select((state, i) => (state.Symbol, $"y[{i}]"))
            .Concat(fit.Family.Varied.Select((input, i) => (input, $"p[{i}]")))
            .ToDictionary();
        Line($"\n\ndef {head}:");
        foreach (var node in ExprGraph.InOrder(results))
        {
            if (node.Op is Op.Constant or Op.Variable)
            {
                names.TryAdd(node, node.IsConstant ? $"({Number(node.Value)})" : node.Name);
                continue;
            }

            names[node] = $"v{names.Count}";
            Line($"    {names[node]} = {Operation(node.Op, [.. node.Operands.ToArray().Select(x => names[x])])}");
        }

        Return(results.Select(result => names[result]));
    }

    private void Return(IEnumerable<string> values) => Line($"    return ({string.Join(", ", values)},)");

    private void Line(string line) => text.Append(line).Append('\n');
}
