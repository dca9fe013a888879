using Sweep.Analysis.Scenarios;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Computes <c>direction</c>, <c>R0c</c> and <c>regime</c>. Those of one input share its trace.</summary>
internal sealed class BifurcationProgram(ModelFamily family, IReadOnlyList<MeasureColumn> columns) : IMeasureProgram
{
    private readonly (SurveyProgram Program, MeasureColumn[] Columns)[] groups =
        [.. columns.GroupBy(c => c.Measure.Input).Select(group => (new SurveyProgram(family, group.Key, isQuick: true), group.ToArray()))];

    public static bool Handles(MeasureKind kind) => kind is MeasureKind.Direction or MeasureKind.CriticalR0 or MeasureKind.Regime;

    public IMeasurer CreateMeasurer() => new Measurer([.. groups.Select(group => new InputMeasurer(family, group.Program, group.Columns))]);

    private sealed class Measurer(InputMeasurer[] inputs) : IMeasurer
    {
        public void Measure(ScenarioBlock block, CancellationToken cancellation)
        {
            foreach (var input in inputs)
            {
                for (var scenario = 0; scenario < block.Count; scenario++)
                {
                    cancellation.ThrowIfCancellationRequested();
                    input.Measure(block, scenario);
                }
            }
        }
    }

    private sealed class InputMeasurer(ModelFamily family, SurveyProgram program, MeasureColumn[] columns)
    {
        private readonly BranchSurvey survey = new(program);
        private readonly bool needsBranches = columns.Any(c => c.Measure.Kind != MeasureKind.Direction);

        public void Measure(ScenarioBlock block, int scenario)
        {
            var inputs = survey.Solver.Inputs;
            for (var i = 0; i < family.Varied.Count; i++)
            {
                inputs[i] = block.Input(i)[scenario];
            }

            program.Complete(inputs);
            var failure = survey.Begin();
            var hasThreshold = !double.IsNaN(survey.Threshold);
            if (failure == Failure.None && (needsBranches || (hasThreshold && survey.Backwardness == 0)))
            {
                failure = survey.Explore();
            }

            var critical = failure == Failure.None && needsBranches ? LeastR0.Of(survey) : double.NaN;
            foreach (var (measure, column) in columns)
            {
                var (value, reason) = measure.Kind switch
                {
                    MeasureKind.Direction => Direction(hasThreshold, failure),
                    MeasureKind.CriticalR0 => (critical, failure),
                    _ => (Regime(critical), survey.R0Failure == Failure.None ? failure : survey.R0Failure),
                };
                block.Result(column)[scenario] = value;
                if (reason != Failure.None)
                {
                    block.Fail(column, scenario, reason);
                }
            }
        }

        // The sign of a stands even if the branch is lost further on.
        private (double Value, Failure Failure) Direction(bool hasThreshold, Failure failure) => survey.Backwardness switch
        {
            > 0 => (1, Failure.None),
            < 0 => (0, Failure.None),
            _ => (double.NaN, hasThreshold && failure == Failure.None ? Failure.BranchLost : failure),
        };

        private int Regime(double critical) => survey.R0 >= 1 ? 2 : survey.R0 >= critical ? 1 : 0;
    }
}
