using System.Globalization;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Scenarios;
using Sweep.Models;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Traces bifurcation diagrams from a model alone, with no starting point or step size.</summary>
public static class Bifurcation
{
    // The range is cut into this many parts, and an independent search looks for missing branches at each cut.
    private const int Stations = 16;

    /// <summary>Follows a model's equilibria as one parameter moves.</summary>
    /// <param name="model">A model with <c>infected</c> and <c>new</c> lines.</param>
    /// <param name="parameter">The parameter, or an initial value such as <c>S(0)</c>.</param>
    /// <param name="set">Values for parameters and initial values, in place of the model's own.</param>
    /// <param name="from">The least value to show. By default the range is chosen to hold every bifurcation.</param>
    /// <param name="to">The greatest value to show.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>The diagram. Check <see cref="BifurcationDiagram.IsComplete"/>: a branch that is lost does not throw.</returns>
    /// <exception cref="InputException">A name or value is not the model's, or the model does not say how infection enters.</exception>
    public static BifurcationDiagram Trace(
        Model model,
        string parameter,
        IReadOnlyDictionary<string, double>? set = null,
        double? from = null,
        double? to = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(parameter);
        model.RequireInfection("a bifurcation diagram");
        var input = model.Inputs.Get(parameter);
        var values = model.Inputs.Check(set);
        DiagramRange.Check(input, from, to);

        var moving = new MovingInput(new ModelFamily(model, values, []), input.Name);
        var inputs = new double[1];
        moving.Complete(inputs);
        var survey = new BranchSurvey(new BranchSurveyor(new SurveyProgram(moving, moving.Conservation.General, isQuick: false)), inputs, cancellation);
        var bifurcations = from is null || to is null ? DiagramBranches.Bifurcations(survey.Trace([]).Network) : [];
        var range = DiagramRange.Choose(input, from, to, survey.Present, survey.Thresholds.Concat(bifurcations));
        var traced = survey.Trace([.. Enumerable.Range(0, Stations + 1).Select(k => range.At((double)k / Stations))]);
        var branches = new DiagramBranches(survey, traced.Network, range);
        return new BifurcationDiagram(model, values, input.Name)
        {
            Value = survey.Present,
            R0 = Finite(survey.R0),
            From = range.From,
            To = range.To,
            Threshold = Finite(survey.Threshold),
            Direction = survey.Direction(traced.Network),
            A = Finite(survey.Coefficients.A),
            B = Finite(survey.Coefficients.B),
            CriticalR0 = traced.Failure == Failure.None ? LeastR0.Of(survey, traced) : null,
            Points = branches.Points,
            Branches = branches.Branches,
            IsComplete = traced.Failure is Failure.None or Failure.NoEndemicBranch && branches.LostAt is null,
            Notes = [.. Notes(survey, traced, branches)],
        };
    }

    private static IEnumerable<string> Notes(BranchSurvey survey, TracedBranches traced, DiagramBranches branches)
    {
        var input = survey.Input.Declared;
        if (traced.Failure == Failure.NoEndemicBranch)
        {
            yield return "No endemic branch leaves the disease-free state: without infection the model has a whole family of steady states, "
                + "as a population without births has. So a, b, the direction and R0c are undefined.";
        }
        else if ((traced.Network.LostAt ?? branches.LostAt) is { } lost)
        {
            yield return $"A branch could not be followed near {input.Name} = {Short(lost[^1])}, so endemic equilibria may be missing.";
        }
        else if (traced.Failure != Failure.None)
        {
            yield return $"R0 is undefined ({traced.Failure.Reason()}), so no branch was traced.";
        }
        else if (!survey.HasThreshold)
        {
            yield return $"R0 is not 1 for any {input.Name} in {input.RangeText}, so there is no threshold.";
        }
        else if (survey.Coefficients.SignOfA == 0)
        {
            yield return "The coefficient a is zero or undefined, so the direction is read from the branch itself.";
        }

        if (branches.HasGaps && survey.Failure == Failure.None && traced.Failure != Failure.NoEndemicBranch)
        {
            yield return $"R0 is undefined for some values of {input.Name} in this range.";
        }

        if (branches.HasSurface || traced.Probes.Count(probe => probe.Found.HasEndemicContinuum) > 1)
        {
            yield return "Some endemic equilibria are not isolated, as when two strains tie exactly. They form no branch, and are not shown.";
        }

        foreach (var (end, _) in traced.Network.Branches.SelectMany(branch => branch.Ends).Where(end => end.How == BranchEnd.Unbounded))
        {
            var limit = Math.Abs(end.Parameter) < ContinuationSettings.StateFloor * survey.ParameterScale ? 0 : end.Parameter;
            yield return $"An endemic branch grows without bound as {input.Name} nears {Short(limit)}.";
        }

        if (survey.System.Family.Model.DependsOnTime)
        {
            yield return "The model depends on time; these are its equilibria at t = 0.";
        }
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static string Short(double value) => value.ToString("g6", CultureInfo.InvariantCulture);
}
