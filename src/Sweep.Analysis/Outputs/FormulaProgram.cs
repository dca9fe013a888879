using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Outputs;

/// <summary>
/// An output that is a formula of inputs and measures. What rests on a missing or failed measure is missing or failed
/// too.
/// </summary>
internal sealed class FormulaProgram : IMeasureProgram
{
    private readonly int column;
    private readonly int[] measureColumns;
    private readonly ColumnFormula formula;

    public FormulaProgram(
        ModelFamily family, Output output, int column, IReadOnlyDictionary<Measure, int> columns, int lanes)
    {
        this.column = column;
        measureColumns = [.. output.Measures.Select(measure => columns[measure])];
        var measures = measureColumns.Select((source, i) => (family.Varied.Count + source, Output.MeasureSymbol(i)));
        var value = PassingNaN(family.Bind(output.Formula));
        formula = new ColumnFormula(value, Expr.IsFinite(value), family.Varied.Index().Concat(measures), lanes);
    }

    public IMeasurer CreateMeasurer() => new Measurer(this);

    // Comparisons and choices would otherwise turn NaN into a number. The branch of an 'if' that is not taken may be
    // NaN.
    private static Expr PassingNaN(Expr formula) => ExprGraph.Rewrite([formula], (_, node) =>
    {
        var deciding = node.Op == Op.If ? node.Operands[..1]
            : node.IsCondition || node.Op is Op.Min or Op.Max or Op.Power ? node.Operands
            : [];
        return deciding.ToArray()
            .Aggregate(node, (value, operand) => Expr.If(Expr.AreEqual(operand, operand), value, double.NaN));
    })[0];

    private void Explain(ScenarioBlock block, int scenario)
    {
        var failure = Failure.NotANumber;
        foreach (var source in measureColumns)
        {
            if (failure is Failure.NotANumber or Failure.None && double.IsNaN(block.Result(source)[scenario]))
            {
                failure = block.Failures(source)[scenario];
            }
        }

        block.Fail(column, scenario, failure);
    }

    private sealed class Measurer(FormulaProgram owner) : IMeasurer
    {
        private readonly Frame frame = owner.formula.CreateFrame();

        public void Measure(ScenarioBlock block, CancellationToken cancellation)
        {
            var results = block.Result(owner.column);
            if (!owner.formula.Run(frame, block, 0, results))
            {
                return;
            }

            for (var scenario = 0; scenario < results.Length; scenario++)
            {
                if (double.IsNaN(results[scenario]))
                {
                    owner.Explain(block, scenario);
                }
            }
        }
    }
}
