using System.Collections.Concurrent;
using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Outputs;

/// <summary>Computes <c>direction</c>, <c>R0c</c> and <c>regime</c> of one input, from one trace of its branches.</summary>
internal sealed class BifurcationMeasures(ModelFamily family, IReadOnlyList<MeasureColumn> columns) : IMeasureProgram
{
    private readonly MovingInput input = new(family, columns[0].Measure.Input);
    private readonly ConcurrentDictionary<ConservationLaw[], SurveyProgram> programs = [];
    private readonly bool needsBranches = columns.Any(c => c.Measure.Kind != MeasureKind.Direction);

    public static bool Handles(MeasureKind kind) => kind is MeasureKind.Direction or MeasureKind.CriticalR0 or MeasureKind.Regime;

    public IMeasurer CreateMeasurer() => new Measurer(this);

    private BranchSurveyor CreateSurveyor(ConservationLaw[] laws) => new(programs.GetOrAdd(laws, _ => new SurveyProgram(input, laws, isQuick: true)));

    private void Measure(BranchSurvey survey, ScenarioBlock block, int scenario)
    {
        var traced = needsBranches || (survey.HasThreshold && survey.Coefficients.SignOfA == 0) ? survey.Trace([]) : null;
        var failure = traced?.Failure ?? survey.Failure;
        var critical = failure == Failure.None && needsBranches ? LeastR0.Of(survey, traced!) : double.NaN;
        var direction = survey.Direction(traced?.Network);
        foreach (var (measure, column) in columns)
        {
            var (value, reason) = measure.Kind switch
            {
                // The sign of a stands even if the branch is lost further on.
                MeasureKind.Direction when direction is not null => (direction == BifurcationDirection.Backward ? 1 : 0, Failure.None),
                MeasureKind.Direction => (double.NaN, survey.HasThreshold && failure == Failure.None ? Failure.BranchLost : failure),
                MeasureKind.CriticalR0 => (critical, failure),
                _ => (survey.R0 >= 1 ? 2 : survey.R0 >= critical ? 1 : 0, survey.R0Failure == Failure.None ? failure : survey.R0Failure),
            };
            block.Set(column, scenario, value, reason);
        }
    }

    private sealed class Measurer(BifurcationMeasures owner) : IMeasurer
    {
        private readonly Conservation.Specializer<BranchSurveyor> surveyors = new(owner.input.Conservation, owner.CreateSurveyor);

        public void Measure(ScenarioBlock block, CancellationToken cancellation)
        {
            var inputs = new double[owner.input.Family.Varied.Count];
            for (var scenario = 0; scenario < block.Count; scenario++)
            {
                cancellation.ThrowIfCancellationRequested();
                block.CopyInputs(scenario, inputs);
                owner.input.Complete(inputs);
                owner.Measure(new BranchSurvey(surveyors.At(owner.input.AtAnyValue(inputs)), inputs, cancellation), block, scenario);
            }
        }
    }
}
