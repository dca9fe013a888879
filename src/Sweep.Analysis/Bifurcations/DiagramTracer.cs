using System.Globalization;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Makes the diagram in one input of a family with nothing varied.</summary>
internal sealed class DiagramTracer
{
    public const string TimeNote = "The model depends on time; these are its equilibria at t = 0. "
        + "If it repeats, a 'period' line gives its periodic R0.";

    // The range is cut into parts, and an independent search looks for missing branches at each cut.
    private const int Parts = 32;
    private const int PartsOfLargeModel = 6;
    private const int MaxSmallStates = 20;

    // A branch is lost at a switch if the two sides of its inequality are this near.
    private const double OnSwitch = 1e-4;

    private readonly BranchSurvey survey;

    public DiagramTracer(ModelFamily family, string input, CancellationToken cancellation)
    {
        var moving = new MovingInput(family, input);
        var inputs = new double[1];
        moving.Complete(inputs);
        survey = new BranchSurvey(new BranchSurveyor(new SurveyProgram(moving, moving.Conservation.General, isQuick: false)), inputs, cancellation);
    }

    /// <summary>Completes what the user left open, so as to hold every bifurcation.</summary>
    private DiagramRange ChooseRange(double? from, double? to)
    {
        var bifurcations = from is null || to is null ? DiagramBranches.Bifurcations(survey.Trace([], SearchEffort.Study).Network) : [];
        return DiagramRange.Choose(survey.Input.Declared, from, to, survey.Present, survey.Thresholds.Concat(bifurcations));
    }

    public BifurcationDiagram Trace(IReadOnlyDictionary<string, double> set, double? from, double? to)
    {
        var range = ChooseRange(from, to);
        var parts = survey.System.Count > MaxSmallStates ? PartsOfLargeModel : Parts;
        var traced = survey.Trace([.. Enumerable.Range(0, parts + 1).Select(k => range.At((double)k / parts))], SearchEffort.Diagram(survey.System.Count));
        var branches = new DiagramBranches(survey, traced.Network, range);
        var (critical, failure) = traced.Failure == Failure.None ? LeastR0.Of(survey, traced) : (double.NaN, traced.Failure);
        var doubts = Doubts(traced, branches, failure).ToList();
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
            IsComplete = doubts.Count == 0,
            Notes = [.. doubts, .. Remarks(traced, branches, range)],
        };
    }

    public static double? Finite(double value) => double.IsFinite(value) ? value : null;

    public static string Short(double value) => value.ToString("g6", CultureInfo.InvariantCulture);

    // What keeps the diagram from being complete.
    private IEnumerable<string> Doubts(TracedBranches traced, DiagramBranches branches, Failure failure)
    {
        var name = survey.Input.Declared.Name;
        var sliding = traced.Probes.SelectMany(probe => probe.Found.Sliding.Values.Select(state => (probe.Value, state.Border))).ToList();
        if (survey.Failure != Failure.None)
        {
            yield return $"R0 is undefined ({survey.Failure.Reason()}), so no branch was traced.";
        }
        else if (sliding.Count > 0)
        {
            yield return $"A rate jumps at the switch {ExprText.Of(sliding[0].Border)}. For some values of {name}, such as {Short(sliding[0].Value)}, "
                + "an equilibrium lies on the switch itself. No branch shows it, but an analysis at that value does.";
        }
        else if ((traced.Network.LostAt ?? branches.LostAt) is { } lost)
        {
            var cause = SwitchAt(lost) is { } border ? $" A rate jumps there, at the switch {ExprText.Of(border)}." : "";
            yield return $"A branch could not be followed near {name} = {Short(lost[^1])}, so endemic equilibria may be missing.{cause}";
        }
        else if (branches.Rejected is var (value, reason))
        {
            yield return $"A point near {name} = {Short(value)} failed its check ({reason.Reason()}) and is not shown.";
        }
        else if (failure is not (Failure.None or Failure.NoEndemicBranch))
        {
            yield return $"The point that sets R0c failed its check ({failure.Reason()}).";
        }
        else if (traced.Probes.Any(probe => probe.Found.HasUnsearchedFaces))
        {
            yield return "There are too many combinations of strains to search each for branches, so some may be missing.";
        }
    }

    private IEnumerable<string> Remarks(TracedBranches traced, DiagramBranches branches, DiagramRange range)
    {
        var input = survey.Input.Declared;
        if (traced.Failure == Failure.NoEndemicBranch)
        {
            yield return "No endemic branch leaves the disease-free state: without infection the model has a whole family of steady states, "
                + "as a population without births has. So a, b, the direction and R0c are undefined.";
        }
        else if (traced.Failure == Failure.None && !survey.HasThreshold)
        {
            yield return $"R0 is not 1 for any {input.Name} in {input.RangeText}, so there is no threshold.";
        }
        else if (traced.Failure == Failure.None && survey.Coefficients.SignOfA == 0 && survey.Direction(traced.Network) is not null)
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

        foreach (var (branch, (end, how)) in traced.Network.Branches.SelectMany(branch => branch.Ends, (branch, end) => (branch, end)))
        {
            var limit = Short(Math.Abs(end.Parameter) < ContinuationSettings.StateFloor * survey.ParameterScale ? 0 : end.Parameter);
            if (how == BranchEnd.Unbounded)
            {
                yield return $"An endemic branch grows without bound as {input.Name} nears {limit}.";
            }
            else if (end.IsJunction && range.Contains(end.Parameter) && !traced.Network.IsNearBound(branch, end.Parameter)
                && !traced.Network.IsCrossing(branch, end))
            {
                yield return $"An endemic branch ends at {input.Name} = {limit}, where a population dies out.";
            }
        }

        if (traced.Probes.Where(probe => range.Contains(probe.Value)).Select(probe => (double?)probe.Value).FirstOrDefault(HasOtherStableState) is { } other)
        {
            yield return $"At {input.Name} = {Short(other)} another equilibrium without infection is stable. Only the one that R0 belongs to is shown.";
        }

        if (survey.System.Family.Model.DependsOnTime)
        {
            yield return TimeNote;
        }

        bool HasOtherStableState(double? value) => traced.Probes.First(probe => probe.Value == value).Found is var found && found.Isolated.Exists(point =>
            point != found.DiseaseFree && survey.System.Prevalence(point) == 0
            && traced.Network.Space.Equations.Judge([.. point.AsSpan(..^1), value!.Value]).Stability == Stability.Stable);
    }

    private Expr? SwitchAt(double[] point)
    {
        var system = survey.System;
        var values = system.Symbols.Append(survey.Input.Symbol).Zip(point).ToDictionary();
        return Switches.Borders(system.Rates, system.Symbols).Find(border =>
            ExprGraph.Evaluate(system.Family.Bind([border[0], border[1]]), variable => values[variable]) is [var a, var b]
            && Math.Abs(a - b) <= OnSwitch * Math.Abs(a));
    }
}
