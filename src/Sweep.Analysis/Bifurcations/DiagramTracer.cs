using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Makes the diagram in one input of a family with nothing varied.</summary>
internal sealed class DiagramTracer
{
    // The range is cut into parts, and an independent search looks for missing branches at each cut.
    private const int Parts = 32;
    private const int PartsOfLargeModel = 6;
    private const int MaxSmallStates = 20;

    private readonly BranchSurvey survey;

    public DiagramTracer(ModelFamily family, string input, CancellationToken cancellation)
    {
        var moving = new MovingInput(family, input);
        var inputs = new double[1];
        moving.Complete(inputs);
        var program = new SurveyProgram(moving, moving.Conservation.General, isQuick: false);
        survey = new BranchSurvey(new BranchSurveyor(program), inputs, cancellation);
    }

    /// <summary>Completes what the user left open, so as to hold every bifurcation.</summary>
    private DiagramRange ChooseRange(double? from, double? to)
    {
        var bifurcations = from is null || to is null
            ? DiagramBranches.Bifurcations(survey.Trace([], SearchEffort.Study).Network)
            : [];
        return DiagramRange.Choose(
            survey.Input.Declared, from, to, survey.Present, survey.Thresholds.Concat(bifurcations));
    }

    public BifurcationDiagram Trace(IReadOnlyDictionary<string, double> set, double? from, double? to)
    {
        var range = ChooseRange(from, to);
        var parts = survey.System.Count > MaxSmallStates ? PartsOfLargeModel : Parts;
        var traced = survey.Trace(
            [.. Enumerable.Range(0, parts + 1).Select(k => range.At((double)k / parts))],
            SearchEffort.Diagram(survey.System.Count));
        var branches = new DiagramBranches(survey, traced.Network, range);
        var (critical, failure) = traced.Failure == Failure.None
            ? LeastR0.Of(survey, traced)
            : (double.NaN, traced.Failure);
        var notes = new DiagramNotes(survey, traced, branches);
        var doubt = notes.Doubt(failure);
        return new BifurcationDiagram(survey.System.Family.Model, set, survey.Input.Declared.Name)
        {
            Value = survey.Present,
            R0 = Finite(survey.R0),
            From = range.From,
            To = range.To,
            Threshold = Finite(survey.Threshold),
            Direction = survey.Direction(traced.Network),
            A = Finite(survey.Coefficients.A),
            B = Finite(survey.Coefficients.B),
            CriticalR0 = failure == Failure.None ? critical : null,
            Points = branches.Points,
            Branches = branches.Branches,
            IsComplete = doubt is null,
            Notes = [.. notes.Remarks(range).Prepend(doubt).OfType<string>()],
        };
    }

    public static double? Finite(double value) => double.IsFinite(value) ? value : null;
}
