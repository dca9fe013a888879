using System.Globalization;
using Sweep.Analysis.Scenarios;
using Sweep.Models;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Traces bifurcation diagrams from a model alone, with no starting point or step size.</summary>
public static class Bifurcation
{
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
        var (input, values) = (model.Inputs.Get(parameter), model.Inputs.Check(set));
        DiagramRange.Check(input, from, to);

        var program = new SurveyProgram(new ModelFamily(model, values, []), input.Name, isQuick: false);
        var survey = new BranchSurvey(program);
        survey.Explorer.Curve.Cancellation = cancellation;
        program.Complete(survey.Solver.Inputs);
        var start = survey.Begin();
        var range = ChooseRange(survey, input, from, to, canExplore: start == Failure.None);
        survey.Stations = [.. Enumerable.Range(0, 5).Select(k => range.At(k / 4.0))];
        var failure = start == Failure.None ? survey.Explore() : start;
        var branches = new DiagramBranches(survey);
        branches.Build(range);
        var hasCoefficients = start == Failure.None && !double.IsNaN(survey.Threshold);
        return new BifurcationDiagram(model, values, input.Name)
        {
            Value = survey.Present,
            R0 = Finite(survey.R0),
            From = range.From,
            To = range.To,
            Threshold = Finite(survey.Threshold),
            Direction = survey.Backwardness switch { > 0 => BifurcationDirection.Backward, < 0 => BifurcationDirection.Forward, _ => null },
            A = hasCoefficients ? Finite(survey.Coefficients.A) : null,
            B = hasCoefficients ? Finite(survey.Coefficients.B) : null,
            CriticalR0 = failure == Failure.None ? LeastR0.Of(survey) : null,
            Points = branches.Points,
            Branches = branches.Branches,
            IsComplete = failure is Failure.None or Failure.NoEndemicBranch && branches.LostAt is null,
            Notes = [.. Notes(program, survey, failure, branches)],
        };
    }

    private static DiagramRange ChooseRange(BranchSurvey survey, ModelInput input, double? from, double? to, bool canExplore)
    {
        if (canExplore && (from is null || to is null))
        {
            survey.Explore();
        }

        return DiagramRange.Choose(input, from, to, survey.Present, new DiagramBranches(survey).Bifurcations());
    }

    private static IEnumerable<string> Notes(SurveyProgram program, BranchSurvey survey, Failure failure, DiagramBranches branches)
    {
        var (name, traced) = (program.Input.Name, survey.Explorer.Branches);
        if (failure == Failure.NoEndemicBranch)
        {
            yield return "No endemic branch leaves the disease-free state: without infection the model has a whole family of resting states, "
                + "as a population without births has. So a, b, the direction and R0c are undefined.";
        }
        else if (failure == Failure.BranchLost || branches.LostAt is not null)
        {
            var at = branches.LostAt ?? (traced.PointCount > 0 ? traced.ParameterAt(traced.PointCount - 1) : Finite(survey.Threshold) ?? survey.Present);
            yield return $"A branch could not be followed near {name} = {Short(at)}, so endemic equilibria may be missing. A rate that jumps can cause this.";
        }
        else if (failure != Failure.None)
        {
            yield return $"R0 is undefined ({failure.Reason()}), so no branch was traced.";
        }
        else if (double.IsNaN(survey.Threshold))
        {
            yield return $"R0 is not 1 for any {name} in {program.Input.RangeText}, so there is no threshold.";
        }
        else if (survey.Coefficients.SignOfA == 0)
        {
            yield return "The coefficient a is zero or undefined, so the direction is read from the branch itself.";
        }

        if (branches.HasGaps && failure is Failure.None or Failure.BranchLost)
        {
            yield return $"R0 is undefined for some values of {name} in this range.";
        }

        if (branches.HasSurface)
        {
            yield return "Some endemic equilibria are not isolated, as when two strains tie exactly. They form no branch, and are not shown.";
        }

        foreach (var at in Enumerable.Range(0, traced.PointCount).Where(at => traced.MarkAt(at) == PointMark.Unbounded))
        {
            var limit = Math.Abs(traced.ParameterAt(at)) < 1e-6 * survey.Explorer.ParameterScale ? 0 : traced.ParameterAt(at);
            yield return $"An endemic branch grows without bound as {name} nears {Short(limit)}.";
        }

        if (program.Family.Model.DependsOnTime)
        {
            yield return "The model depends on time; these are its equilibria at t = 0.";
        }
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static string Short(double value) => value.ToString("g6", CultureInfo.InvariantCulture);
}
