using System.Globalization;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Says what a diagram lacks or assumes, and why.</summary>
internal sealed class DiagramNotes(BranchSurvey survey, TracedBranches traced, DiagramBranches branches)
{
    public const string Time = "The model depends on time; these are its equilibria at t = 0. "
        + "If it repeats, a 'period' line gives its periodic R0.";

    // A branch is lost at a switch if the two sides of its inequality are this near.
    private const double OnSwitch = 1e-4;

    private readonly string name = survey.Input.Declared.Name;

    public static string Short(double value) => value.ToString("g6", CultureInfo.InvariantCulture);

    /// <summary>What keeps the diagram from being complete; null if nothing does.</summary>
    /// <param name="criticalFailure">Why there is no R0c, if there is none.</param>
    public string? Doubt(Failure criticalFailure)
    {
        if (survey.Failure != Failure.None)
        {
            return $"R0 is undefined ({survey.Failure.Reason()}), so no branch was traced.";
        }

        if (traced.Probes.FirstOrDefault(probe => probe.Found.Sliding.Count > 0) is (var value, { } found))
        {
            return $"A rate jumps at the switch {ExprText.Of(found.Sliding.Values.First().Border)}. "
                + $"For some values of {name}, such as {Short(value)}, an equilibrium lies on the switch itself. "
                + "No branch shows it, but 'sweep analyze' lists it at that value.";
        }

        if ((traced.Network.LostAt ?? branches.LostAt) is { } lost)
        {
            return $"A branch could not be followed near {name} = {Short(lost[^1])}, "
                + "so endemic equilibria may be missing."
                + (SwitchAt(lost) is { } border ? $" A rate jumps there, at the switch {ExprText.Of(border)}." : "");
        }

        if (branches.Rejected is var (parameter, reason))
        {
            return $"A point near {name} = {Short(parameter)} failed its check ({reason.Reason()}) and is not shown.";
        }

        if (criticalFailure is not (Failure.None or Failure.NoEndemicBranch))
        {
            return $"The point that sets R0c failed its check ({criticalFailure.Reason()}).";
        }

        return traced.Probes.Any(probe => probe.Found.HasUnsearchedFaces)
            ? "There are too many combinations of strains to search each for branches, so some may be missing."
            : null;
    }

    public IEnumerable<string> Remarks(DiagramRange range)
    {
        if (OnThreshold() is { } remark)
        {
            yield return remark;
        }

        if (branches.HasGaps && survey.Failure == Failure.None && traced.Failure != Failure.NoEndemicBranch)
        {
            yield return $"R0 is undefined for some values of {name} in this range.";
        }

        // Strains that tie at one value only cross there, which the diagram shows.
        if (branches.HasSurface || traced.Probes.Count(probe => probe.Found.HasEndemicContinuum) > 1)
        {
            yield return "Some endemic equilibria are not isolated, as when two strains tie exactly. "
                + "They form no branch, and are not shown.";
        }

        // Different branches can end at one value, as all do at which the same population dies out.
        foreach (var end in traced.Network.Branches.SelectMany(branch => OnEnds(branch, range)).Distinct())
        {
            yield return end;
        }

        var shown = traced.Probes.Where(probe => range.Contains(probe.Value));
        foreach (var (value, _) in shown.Where(probe => HasOtherStableState(probe.Value, probe.Found)).Take(1))
        {
            yield return $"At {name} = {Short(value)} another equilibrium without infection is stable. "
                + "Only the one at which R0 is computed is shown.";
        }

        if (survey.System.Family.Model.DependsOnTime)
        {
            yield return Time;
        }
    }

    private string? OnThreshold() => traced.Failure switch
    {
        Failure.NoEndemicBranch => "No endemic branch leaves the disease-free state: without infection the model has "
            + "a whole family of steady states, as a population without births has. "
            + "So a, b, the direction and R0c are undefined.",
        Failure.None when !survey.HasThreshold =>
            $"R0 is not 1 for any {name} in {survey.Input.Declared.RangeText}, so there is no threshold.",
        Failure.None when survey.Coefficients.SignOfA == 0 && survey.Direction(traced.Network) is not null =>
            "The coefficient a is zero or undefined, so the direction is read from the branch itself.",
        _ => null,
    };

    private IEnumerable<string> OnEnds(TracedBranch branch, DiagramRange range)
    {
        foreach (var (end, how) in branch.Ends)
        {
            var isAtZero = Math.Abs(end.Parameter) < ContinuationSettings.StateFloor * survey.ParameterScale;
            var limit = Short(isAtZero ? 0 : end.Parameter);
            var isWithin = range.Contains(end.Parameter) && !traced.Network.IsNearBound(branch, end.Parameter);
            if (how == BranchEnd.Unbounded)
            {
                yield return $"An endemic branch grows without bound as {name} nears {limit}.";
            }
            else if (end.IsJunction && isWithin && !traced.Network.IsCrossing(branch, end))
            {
                yield return $"An endemic branch ends at {name} = {limit}, where a population dies out.";
            }
        }
    }

    private bool HasOtherStableState(double value, EquilibriumSet found) => found.Isolated
        .Where(point => point != found.DiseaseFree && survey.System.Prevalence(point) == 0)
        .Any(point => traced.Network.Space.Equations.Judge([.. point[..^1], value]).Stability == Stability.Stable);

    private Expr? SwitchAt(double[] point)
    {
        var system = survey.System;
        var values = system.Symbols.Append(survey.Input.Symbol).Zip(point).ToDictionary();
        return Switches.Borders(system.Rates, system.Symbols).Find(border =>
        {
            var sides = ExprGraph.Evaluate(system.Family.Bind([border[0], border[1]]), variable => values[variable]);
            return Math.Abs(sides[0] - sides[1]) <= OnSwitch * Math.Abs(sides[0]);
        });
    }
}
