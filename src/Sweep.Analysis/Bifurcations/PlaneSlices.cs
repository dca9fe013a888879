using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Bifurcations;

/// <summary>A bifurcation that a slice met, from which its curve can be followed.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Point">The states, unless it is a threshold, and then both parameters.</param>
/// <param name="Held">The coordinate that was fixed along the slice.</param>
/// <param name="Absent">The states that are zero on its branch.</param>
/// <param name="Frequency">That of a Hopf point.</param>
internal sealed record CurveSeed(PlaneCurveKind Kind, double[] Point, int Held, bool[] Absent, double Frequency = 0);

/// <summary>One-parameter diagrams along lines of the plane of a family's two varied inputs.</summary>
internal sealed class PlaneSlices
{
    private readonly Conservation.Specializer<BranchSurveyor>[] surveyors;
    private readonly MovingInput[] inputs;
    private readonly double[] present;
    private readonly CancellationToken cancellation;

    public PlaneSlices(ModelFamily family, double[] present, CancellationToken cancellation)
    {
        this.present = present;
        this.cancellation = cancellation;
        inputs = [.. family.Varied.Select(input => new MovingInput(family, input.Name))];
        surveyors = Array.ConvertAll(inputs, input =>
            new Conservation.Specializer<BranchSurveyor>(input.Conservation, laws =>
                new BranchSurveyor(new SurveyProgram(input, laws, isQuick: false))));
        Tools = surveyors[0].At([double.NaN, double.NaN]);
    }

    /// <summary>Those of the first input, under the laws that hold all over the plane.</summary>
    public BranchSurveyor Tools { get; }

    /// <summary>
    /// For each slice whose branches were not all followed, the input that was fixed, its value, and why.
    /// </summary>
    public List<(string Fixed, double Value, Failure Failure)> Failures { get; } = [];

    /// <summary>Whether a strain or a predator invades an endemic branch somewhere in the window.</summary>
    public bool HasInvasions { get; private set; }

    /// <summary>The values of one input at its bifurcations, with the other at a value.</summary>
    public List<double> Bifurcations(int moving, double other)
    {
        var survey = Survey(moving, other, present[moving]);
        return [.. survey.Thresholds, .. DiagramBranches.Bifurcations(survey.Trace([], SearchEffort.Study).Network)];
    }

    /// <summary>The bifurcations that one input meets within a range, with the other at a value.</summary>
    public List<CurveSeed> Seeds(int moving, DiagramRange range, double other)
    {
        var survey = Survey(moving, other, Math.Clamp(present[moving], range.From, range.To));
        var traced = survey.Trace([range.From, range.At(0.5), range.To], SearchEffort.Study);
        if (traced.Failure != Failure.None)
        {
            Failures.Add((inputs[1 - moving].Declared.Name, other, traced.Failure));
        }

        double[] InPlane(ReadOnlySpan<double> states, double value) =>
            moving == 0 ? [.. states, value, other] : [.. states, other, value];
        var seeds = survey.Thresholds
            .Where(range.Contains)
            .Select(value => new CurveSeed(PlaneCurveKind.Threshold, InPlane([], value), 1 - moving, []))
            .ToList();
        foreach (var branch in traced.Network.Branches)
        {
            foreach (var judged in new HopfPoints(traced.Network.Space.Equations, branch)
                .Among(branch.Points)
                .Where(judged => range.Contains(judged.Point.Parameter)))
            {
                var point = InPlane(
                    branch.WithoutRounding(judged.Point.Coordinates).AsSpan(..^1), judged.Point.Parameter);
                HasInvasions |= judged.Point.Kind == WaypointKind.Invasion;
                if (judged.Point.Kind is WaypointKind.Fold or WaypointKind.Hopf)
                {
                    var kind = judged.Point.Kind == WaypointKind.Fold ? PlaneCurveKind.Fold : PlaneCurveKind.Hopf;
                    seeds.Add(
                        new CurveSeed(kind, point, point.Length - 1 - moving, branch.Absent, judged.Frequency ?? 0));
                }
            }
        }

        return seeds;
    }

    private BranchSurvey Survey(int moving, double other, double value)
    {
        double[] point = moving == 0 ? [value, other] : [other, value];
        return new BranchSurvey(surveyors[moving].At(inputs[moving].AtAnyValue(point)), point, cancellation);
    }
}
