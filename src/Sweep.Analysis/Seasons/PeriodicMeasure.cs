using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// <c>R0</c>, <c>elasticity(p)</c> or <c>threshold(p)</c> of a model with a period, for blocks of scenarios.
/// </summary>
internal sealed class PeriodicMeasure : IMeasureProgram
{
    private readonly MeasureColumn target;
    private readonly PeriodicProgram program;

    // The value of a moved input that the study does not vary. An initial value may follow one that it does.
    private readonly ColumnFormula? present;

    public PeriodicMeasure(ModelFamily family, MeasureColumn target, int lanes)
    {
        Repetition.Require(family);
        this.target = target;
        var measure = target.Measure;
        program = measure.Kind == MeasureKind.R0
            ? new PeriodicProgram(family, measure.Among, PeriodicProgram.Tolerance, lanes)
            : new PeriodicProgram(
                family.AlsoVarying(measure.Input), measure.Among, PeriodicProgram.FineTolerance, lanes);
        if (program.Family.Varied.Count > family.Varied.Count)
        {
            present = new ColumnFormula(family.Bind(program.Family.Varied[^1]), Expr.One, family.Varied.Index(), 1);
        }
    }

    public IMeasurer CreateMeasurer() => new Measurer(this);

    private sealed class Measurer : IMeasurer
    {
        private readonly PeriodicMeasure owner;
        private readonly PassRunner runner = new();
        private readonly PeriodicSolver solver;
        private readonly PeriodicEffects? effects;
        private readonly Frame? presentFrame;

        public Measurer(PeriodicMeasure owner)
        {
            this.owner = owner;
            solver = new PeriodicSolver(owner.program);
            presentFrame = owner.present?.CreateFrame();
            if (owner.target.Measure.Input is { Length: > 0 } name)
            {
                var family = owner.program.Family;
                effects = new(
                    solver, family.Varied.ToList().IndexOf(Expr.Variable(name)), family.Model.Inputs.Get(name));
            }
        }

        public void Measure(ScenarioBlock block, CancellationToken cancellation) => runner.Run(
            PassRunner.Together(
                Enumerable.Range(0, block.Count).Select(scenario => Search(block, scenario)), owner.program.MaxAtOnce),
            cancellation);

        private IEnumerable<Pass[]> Search(ScenarioBlock block, int scenario)
        {
            var inputs = new double[owner.program.Family.Varied.Count];
            block.CopyInputs(scenario, inputs);
            owner.present?.Run(presentFrame!, block, scenario, inputs.AsSpan(^1));
            var r0 = new Answer();
            var answer = effects is null ? r0 : new Answer();
            var afterR0 = owner.target.Measure.Kind == MeasureKind.Threshold
                ? effects?.Threshold(inputs, r0, answer)
                : effects?.Elasticity(inputs, r0, answer);
            foreach (var passes in solver.R0(inputs, r0).Concat(afterR0 ?? []))
            {
                yield return passes;
            }

            block.Set(owner.target.Column, scenario, answer.Value, answer.Failure);
        }
    }
}
