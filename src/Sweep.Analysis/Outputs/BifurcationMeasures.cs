using System.Collections.Concurrent;
using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Outputs;

/// <summary>Computes the measures of one input's branches, from one trace of them. Only <c>hopf</c> needs every state.</summary>
internal sealed class BifurcationMeasures(ModelFamily family, IReadOnlyList<MeasureColumn> columns) : IMeasureProgram
{
    private readonly MovingInput input = new(family, columns[0].Measure.Input);
    private readonly ConcurrentDictionary<ConservationLaw[], SurveyProgram> programs = [];
    private readonly bool needsBranches = columns.Any(c => c.Measure.Kind != MeasureKind.Direction);
    private readonly bool needsCritical = columns.Any(c => c.Measure.Kind is MeasureKind.CriticalR0 or MeasureKind.Regime);

    public static bool Handles(MeasureKind kind) => kind is MeasureKind.Direction or MeasureKind.CriticalR0 or MeasureKind.Regime or MeasureKind.Fold or MeasureKind.Hopf;

    public IMeasurer CreateMeasurer() => new Measurer(this);

    private static (double, Failure) Nearest(BranchSurvey survey, BranchNetwork network, WaypointKind kind)
    {
        IEnumerable<Waypoint> PointsOf(TracedBranch branch) =>
            kind == WaypointKind.Hopf ? new HopfPoints(network.Space.Equations, branch).Among(branch.Points).Select(judged => judged.Point) : branch.Points;
        var nearest = network.Branches
            .SelectMany(branch => PointsOf(branch).Where(point => point.Kind == kind).Select(point => branch.WithoutRounding(point.Coordinates)))
            .MinBy(point => Math.Abs(point[^1] - survey.Present));
        return nearest is null ? (double.NaN, Failure.None) : (nearest[^1], survey.Check(nearest));
    }

    private BranchSurveyor CreateSurveyor(ConservationLaw[] laws) => new(programs.GetOrAdd(laws, _ => new SurveyProgram(input, laws, isQuick: columns[0].Measure.Kind != MeasureKind.Hopf)));

    private void Measure(BranchSurvey survey, ScenarioBlock block, int scenario)
    {
        var traced = needsBranches || (survey.HasThreshold && survey.Coefficients.SignOfA == 0) ? survey.Trace([], SearchEffort.Study) : null;
        var failure = traced?.Failure ?? survey.Failure;
        var (critical, criticalFailure) = failure == Failure.None && needsCritical ? LeastR0.Of(survey, traced!) : (double.NaN, failure);
        var direction = survey.Direction(traced?.Network);
        foreach (var (measure, column) in columns)
        {
            var (value, reason) = measure.Kind switch
            {
                // The sign of a stands even if the branch is lost further on.
                MeasureKind.Direction when direction is not null => (direction == BifurcationDirection.Backward ? 1 : 0, Failure.None),
                MeasureKind.Direction => (double.NaN, survey.HasThreshold && failure == Failure.None ? Failure.BranchLost : failure),
                MeasureKind.CriticalR0 => (critical, criticalFailure),
                MeasureKind.Fold or MeasureKind.Hopf when failure != Failure.None => (double.NaN, failure == Failure.NoEndemicBranch ? Failure.None : failure),
                MeasureKind.Fold => Nearest(survey, traced!.Network, WaypointKind.Fold),
                MeasureKind.Hopf => Nearest(survey, traced!.Network, WaypointKind.Hopf),
                _ => (survey.R0 >= 1 ? 2 : survey.R0 >= critical ? 1 : 0, survey.R0Failure == Failure.None ? criticalFailure : survey.R0Failure),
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
