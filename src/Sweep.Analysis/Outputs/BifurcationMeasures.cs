using System.Collections.Concurrent;
using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Outputs;

/// <summary>
/// Computes the measures of one input's branches, from one trace of them. Only <c>hopf</c> needs every state.
/// </summary>
internal sealed class BifurcationMeasures : IMeasureProgram
{
    private readonly MeasureColumn[] columns;
    private readonly int lanes;
    private readonly MovingInput input;
    private readonly ConcurrentDictionary<ConservationLaw[], SurveyProgram> programs = [];
    private readonly LaneTracerProgram? acrossLanes;
    private readonly bool needsBranches;
    private readonly bool needsCritical;
    private readonly bool needsFold;

    public BifurcationMeasures(ModelFamily family, MeasureColumn[] columns, int lanes)
    {
        this.columns = columns;
        this.lanes = lanes;
        input = new MovingInput(family, columns[0].Measure.Input);
        needsBranches = columns.Any(c => c.Measure.Kind != MeasureKind.Direction);
        needsCritical = columns.Any(c => c.Measure.Kind is MeasureKind.CriticalR0 or MeasureKind.Regime);
        needsFold = columns.Any(c => c.Measure.Kind == MeasureKind.Fold);
        var general = ProgramOf(input.Conservation.General);
        acrossLanes = needsBranches && OrdinarySurveys.Suits(general)
            ? LaneTracerProgram.For(general.System, general.Curve, lanes)
            : null;
    }

    public static bool Handles(MeasureKind kind) =>
        kind is MeasureKind.Direction or MeasureKind.CriticalR0 or MeasureKind.Regime
            or MeasureKind.Fold or MeasureKind.Hopf;

    public IMeasurer CreateMeasurer() => new Measurer(this);

    private static (double, Failure) Nearest(BranchSurvey survey, BranchNetwork network, WaypointKind kind)
    {
        IEnumerable<Waypoint> PointsOf(TracedBranch branch) =>
            kind == WaypointKind.Hopf
                ? new HopfPoints(network.Space.Equations, branch).Among(branch.Points).Select(judged => judged.Point)
                : branch.Points;
        var nearest = network.Branches
            .SelectMany(branch =>
                PointsOf(branch)
                    .Where(point => point.Kind == kind)
                    .Select(point => branch.WithoutRounding(point.Coordinates)))
            .MinBy(point => Math.Abs(point[^1] - survey.Present));
        return nearest is null ? (double.NaN, Failure.None) : (nearest[^1], survey.Check(nearest));
    }

    private static int Regime(double r0, double critical) => r0 >= 1 ? 2 : r0 >= critical ? 1 : 0;

    private SurveyProgram ProgramOf(ConservationLaw[] laws) =>
        programs.GetOrAdd(laws, _ =>
            new SurveyProgram(input, laws, isQuick: columns[0].Measure.Kind != MeasureKind.Hopf, lanes));

    private void Store(BranchSummary summary, ScenarioBlock block, int scenario)
    {
        foreach (var (measure, column) in columns)
        {
            block.Result(column)[scenario] = measure.Kind switch
            {
                MeasureKind.Direction => summary.IsBackward switch { true => 1, false => 0, null => double.NaN },
                MeasureKind.CriticalR0 => summary.CriticalR0,
                MeasureKind.Fold => summary.NearestFold!.Value,
                _ => Regime(summary.R0, summary.CriticalR0),
            };
        }
    }

    private void Measure(BranchSurvey survey, ScenarioBlock block, int scenario)
    {
        var traced = needsBranches || (survey.HasThreshold && survey.Coefficients.SignOfA == 0)
            ? survey.Trace([], SearchEffort.Study)
            : null;
        var failure = traced?.Failure ?? survey.Failure;
        var (critical, criticalFailure) = failure == Failure.None && needsCritical
            ? LeastR0.Of(survey, traced!)
            : (double.NaN, failure);
        var direction = survey.Direction(traced?.Network);
        foreach (var (measure, column) in columns)
        {
            var (value, reason) = measure.Kind switch
            {
                // The sign of a stands even if the branch is lost further on.
                MeasureKind.Direction when direction is not null =>
                    (direction == BifurcationDirection.Backward ? 1 : 0, Failure.None),
                MeasureKind.Direction =>
                    (double.NaN, survey.HasThreshold && failure == Failure.None ? Failure.BranchLost : failure),
                MeasureKind.CriticalR0 => (critical, criticalFailure),
                MeasureKind.Fold or MeasureKind.Hopf when failure != Failure.None =>
                    (double.NaN, failure == Failure.NoEndemicBranch ? Failure.None : failure),
                MeasureKind.Fold => Nearest(survey, traced!.Network, WaypointKind.Fold),
                MeasureKind.Hopf => Nearest(survey, traced!.Network, WaypointKind.Hopf),
                _ when survey.R0Failure != Failure.None => (double.NaN, survey.R0Failure),
                _ => (Regime(survey.R0, critical), criticalFailure),
            };
            block.Set(column, scenario, value, reason);
        }
    }

    private sealed class Measurer(BifurcationMeasures owner) : IMeasurer
    {
        private readonly MovingInput input = owner.input;
        private readonly Conservation.Specializer<BranchSurveyor> surveyors = new(owner.input.Conservation, laws =>
            new(owner.ProgramOf(laws)));
        private readonly OrdinarySurveys? ordinary =
            owner.acrossLanes is { } program
                ? new(new BranchSurveyor(owner.ProgramOf(owner.input.Conservation.General)), program)
                : null;

        public void Measure(ScenarioBlock block, CancellationToken cancellation)
        {
            double[][] inputs = [.. Enumerable.Range(0, ordinary?.Lanes ?? 1)
                .Select(_ => new double[input.Family.Varied.Count])];
            var forLanes = new double[]?[inputs.Length];
            for (var first = 0; first < block.Count; first += inputs.Length)
            {
                cancellation.ThrowIfCancellationRequested();
                var count = Math.Min(inputs.Length, block.Count - first);
                for (var lane = 0; lane < count; lane++)
                {
                    block.CopyInputs(first + lane, inputs[lane]);
                    input.Complete(inputs[lane]);
                    var hasGeneralLaws = surveyors.LawsAt(input.AtAnyValue(inputs[lane])) == input.Conservation.General;
                    forLanes[lane] = hasGeneralLaws ? inputs[lane] : null;
                }

                ordinary?.Run(forLanes.AsSpan(0, count), cancellation);
                for (var lane = 0; lane < count; lane++)
                {
                    if (ordinary?.SummaryOf(lane) is { } summary && !(owner.needsFold && summary.NearestFold is null))
                    {
                        owner.Store(summary, block, first + lane);
                    }
                    else
                    {
                        var tools = surveyors.At(input.AtAnyValue(inputs[lane]));
                        owner.Measure(new BranchSurvey(tools, inputs[lane], cancellation), block, first + lane);
                    }
                }
            }
        }
    }
}
