using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// <c>R0</c>, <c>elasticity(p)</c> and <c>threshold(p)</c> for blocks of scenarios. A measure that has a formula runs
/// across vector lanes, as does the R0 of many groups. A scenario that they leave undecided is solved on its own.
/// </summary>
internal sealed class ReproductionMeasures : IMeasureProgram
{
    private readonly Plan[] plans;

    public ReproductionMeasures(ModelFamily family, IReadOnlyList<MeasureColumn> measures, int lanes)
    {
        // Each moved input has its own program, so that a measure's last digits do not depend on the other measures.
        plans = [.. measures.GroupBy(column => (column.Measure.Input, column.Measure.Among)).SelectMany(group =>
        {
            var program = new ReproductionProgram(
                group.Key.Input.Length == 0 ? family : family.AlsoVarying(group.Key.Input), group.Key.Among);
            return group.Select(column => new Plan(family, program, column, lanes));
        })];
    }

    public static bool Handles(MeasureKind kind) =>
        kind is MeasureKind.R0 or MeasureKind.Elasticity or MeasureKind.Threshold;

    public IMeasurer CreateMeasurer() => new Measurer([.. plans.Select(plan => new Column(plan))]);

    private sealed class Plan
    {
        public Plan(ModelFamily family, ReproductionProgram program, MeasureColumn target, int lanes)
        {
            Program = program;
            Target = target;
            Moved = program.IndexOf(target.Measure.Input);
            Range = Moved < 0 ? null : family.Model.Inputs.Get(target.Measure.Input);
            ColumnFormula Compile(Expr value, Expr holds, int width) =>
                new(family.Bind(value), family.Bind(holds), family.Varied.Index(), width);

            Formula = MeasureFormulas.Of(program, target.Measure) is { } formula
                ? Compile(formula.Values[0], formula.Holds, lanes)
                : null;
            if (Formula is null && target.Measure.Kind == MeasureKind.R0
                && MeasureFormulas.SteadyState(program) is { } steady)
            {
                Iteration = GenerationIteration.Of(program.System, family, steady, lanes);
            }

            if (Formula is null && target.Measure.Kind == MeasureKind.Threshold)
            {
                Search = MeasureFormulas.ThresholdSearch(family, program, Range!, lanes);
            }

            PresentFormula = Moved < family.Varied.Count ? null : Compile(program.Family.Varied[Moved], Expr.One, 1);
        }

        public ReproductionProgram Program { get; }

        public MeasureColumn Target { get; }

        public int Moved { get; }

        public ModelInput? Range { get; }

        public ColumnFormula? Formula { get; }

        public GenerationIteration? Iteration { get; }

        public LaneThresholds? Search { get; }

        /// <summary>
        /// The value of a moved input that the study does not vary. An initial value may follow one that it does.
        /// </summary>
        public ColumnFormula? PresentFormula { get; }
    }

    private sealed class Measurer(Column[] columns) : IMeasurer
    {
        public void Measure(ScenarioBlock block, CancellationToken cancellation)
        {
            foreach (var column in columns)
            {
                column.Measure(block, cancellation);
            }
        }
    }

    private sealed class Column(Plan plan)
    {
        private readonly Frame? frame =
            plan.Formula?.CreateFrame() ?? plan.Iteration?.CreateFrame() ?? plan.Search?.CreateFrame();
        private readonly Frame? presentFrame = plan.PresentFormula?.CreateFrame();
        private readonly ReproductionSolver solver = plan.Program.CreateSolver();
        private Elasticities? elasticities;

        public void Measure(ScenarioBlock block, CancellationToken cancellation)
        {
            var results = block.Result(plan.Target.Column);
            if (plan.Formula is null)
            {
                results.Fill(double.NaN);
                Iterate(block, results, cancellation);
                plan.Search?.Run(frame!, block, results);
            }

            var isUndecided = plan.Formula?.Run(frame!, block, 0, results) ?? true;
            for (var scenario = 0; isUndecided && scenario < results.Length; scenario++)
            {
                if (double.IsNaN(results[scenario]))
                {
                    cancellation.ThrowIfCancellationRequested();
                    block.Failures(plan.Target.Column)[scenario] = MeasureAlone(block, scenario, out results[scenario]);
                }
            }

            if (plan.Target.Measure.Kind == MeasureKind.Threshold)
            {
                results.Replace(ThresholdFormula.NoRoot, double.NaN);
            }
        }

        private void Iterate(ScenarioBlock block, Span<double> results, CancellationToken cancellation)
        {
            for (var first = 0; plan.Iteration is { } iteration && first < results.Length; first += frame!.Lanes)
            {
                cancellation.ThrowIfCancellationRequested();
                var count = Math.Min(frame!.Lanes, results.Length - first);
                for (var input = 0; input < iteration.Inputs.Count; input++)
                {
                    block.Input(input).Slice(first, count).CopyTo(frame[iteration.Inputs[input]]);
                }

                iteration.Run(frame, count);
                frame[iteration.Radius.Slot][..count].CopyTo(results[first..]);
            }
        }

        private Failure MeasureAlone(ScenarioBlock block, int scenario, out double value)
        {
            block.CopyInputs(scenario, solver.Inputs);
            plan.PresentFormula?.Run(presentFrame!, block, scenario, solver.Inputs[plan.Moved..]);
            var measure = plan.Target.Measure;
            if (measure.Kind == MeasureKind.Threshold)
            {
                return solver.Threshold(plan.Moved, plan.Range!.Minimum, plan.Range.Maximum, out value);
            }

            var failure = measure.Kind == MeasureKind.R0
                ? solver.Solve()
                : (elasticities ??= new(plan.Program, solver)).Prepare();
            value = elasticities?.Of(plan.Moved) ?? solver.R0;
            return failure;
        }
    }
}
