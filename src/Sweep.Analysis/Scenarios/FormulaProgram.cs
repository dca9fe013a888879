using Sweep.Analysis.Kernels;
using Sweep.Models.Expressions;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Scenarios;

/// <summary>An output that is a formula of inputs and measures. What rests on a missing or failed measure is missing or failed too.</summary>
internal sealed class FormulaProgram : IMeasureProgram
{
    private readonly int column;
    private readonly int[] inputColumns;
    private readonly int[] measureColumns;
    private readonly Slots inputs;
    private readonly Slots measures;
    private readonly Cell result;
    private readonly Kernel kernel;
    private readonly KernelProgram program;

    public FormulaProgram(ModelFamily family, Output output, int column, IReadOnlyDictionary<Measure, int> columns, int lanes)
    {
        var formula = PassingNaN(family.Bind(output.Formula));
        var used = ExprGraph.Variables(formula);
        this.column = column;
        inputColumns = [.. Enumerable.Range(0, family.Varied.Count).Where(i => used.Contains(family.Varied[i]))];
        measureColumns = [.. output.Measures.Select(measure => columns[measure])];

        var builder = new KernelBuilder(lanes);
        inputs = builder.Varying([.. inputColumns.Select(i => family.Varied[i])]);
        measures = builder.Varying([.. measureColumns.Select((_, i) => Output.MeasureSymbol(i))]);
        result = builder.Cell();
        kernel = builder.Add([result.Assign(formula)], !Expr.IsFinite(formula));
        program = builder.Build();
    }

    public IMeasurer CreateMeasurer() => new Measurer(this);

    // Comparisons and choices would otherwise turn NaN into a number. The branch of an 'if' that is not taken may be NaN.
    private static Expr PassingNaN(Expr formula) => ExprGraph.Rewrite([formula], (_, node) =>
    {
        var deciding = node.Op == Op.If ? node.Operands[..1] : node.IsCondition || node.Op is Op.Min or Op.Max or Op.Power ? node.Operands : [];
        return deciding.ToArray().Aggregate(node, (value, operand) => Expr.If(Expr.AreEqual(operand, operand), value, double.NaN));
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

    private sealed class Measurer : IMeasurer
    {
        private readonly FormulaProgram owner;
        private readonly Frame frame;

        public Measurer(FormulaProgram owner)
        {
            this.owner = owner;
            frame = owner.program.CreateFrame();
            owner.program.Prepare(frame);
        }

        public void Measure(ScenarioBlock block, CancellationToken cancellation)
        {
            for (var first = 0; first < block.Count; first += frame.Lanes)
            {
                var count = Math.Min(frame.Lanes, block.Count - first);
                for (var i = 0; i < owner.inputColumns.Length; i++)
                {
                    block.Input(owner.inputColumns[i]).Slice(first, count).CopyTo(frame[owner.inputs[i]]);
                }

                for (var i = 0; i < owner.measureColumns.Length; i++)
                {
                    block.Result(owner.measureColumns[i]).Slice(first, count).CopyTo(frame[owner.measures[i]]);
                }

                var unusable = owner.kernel.Run(frame) & ((1 << count) - 1);
                frame[owner.result.Slot][..count].CopyTo(block.Result(owner.column)[first..]);
                foreach (var lane in new LanesOf(unusable))
                {
                    owner.Explain(block, first + lane);
                }
            }
        }
    }
}
