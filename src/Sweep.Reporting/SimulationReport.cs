using Sweep.Analysis;
using Sweep.Analysis.Checks;
using Sweep.Models;
using Sweep.Reporting.Equations;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Simulations;
using Sweep.Reporting.Text;

namespace Sweep.Reporting;

/// <summary>The report of <c>sweep simulate</c>.</summary>
public static class SimulationReport
{
    private const int MaxPeaks = 4;

    /// <inheritdoc cref="BifurcationReport.Write"/>
    /// <param name="trajectory">What to report.</param>
    /// <param name="folder">Where to write; it is made if it does not exist.</param>
    /// <param name="command">How to repeat the work, which the page shows as it is.</param>
    /// <param name="plane">
    /// The states across and up the phase portrait; by default a susceptible and an infected one.
    /// </param>
    /// <param name="starts">
    /// For each further path of the portrait, the values such as <c>S(0)</c> that differ; by default four are chosen.
    /// </param>
    /// <exception cref="InputException">The plane or a start names what the model does not have.</exception>
    public static string Write(
        Trajectory trajectory,
        string folder,
        string command,
        (string X, string Y)? plane = null,
        IReadOnlyList<IReadOnlyDictionary<string, double>>? starts = null)
    {
        var courses = trajectory.Failure is null ? TimeSeries.Of(trajectory) : [];
        var page = new Page(
            "Simulation",
            trajectory.Model.Name,
            $"The states from t = 0 to {Wording.Input(trajectory.Until)}.",
            [
                .. Findings(trajectory, courses),
                .. Finding.OfWarnings(ModelChecks.Warnings(trajectory.Model, trajectory.Set)),
            ],
            courses.Count == 0
                ? []
                :
                [
                    .. TimeSeriesFigures.Of(trajectory, courses),
                    PhasePortrait.Of(trajectory, courses, plane, starts ?? []),
                ],
            [.. States(courses), .. ModelSections.Of(trajectory.Model, ModelSections.Given(trajectory.Set), command)]);
        return PageWriter.Write(page, folder);
    }

    private static IEnumerable<Finding> Findings(Trajectory trajectory, List<TimeSeries> courses)
    {
        if (trajectory.Failure is { } failure)
        {
            yield return new Finding(
                $"The integration failed by t = {Wording.Input(failure.Time)}: {failure.Reason}. "
                    + "There are no values to show.",
                IsWarning: true);
            yield break;
        }

        var infected = courses.FindAll(course => course.State.IsInfected);
        foreach (var course in (infected.Count > 0 ? infected : courses)
            .OrderByDescending(course => course.Peak)
            .Take(MaxPeaks))
        {
            var name = course.State.Name;
            var peak = Wording.Number(course.Peak);
            yield return new Finding(course.PeakIndex == 0
                ? $"{name} is highest at the start, at {peak}."
                : course.Values[^1] == course.Peak
                    ? $"{name} is highest at the end, at {peak}."
                    : $"Of the times recorded, {name} is highest at t = {Wording.Input(course.PeakTime)}, at {peak}.");
        }

        var ends = courses.Select(course => $"{course.State.Name} = {Wording.Number(course.Values[^1])}");
        yield return new Finding(
            $"The run ends at t = {Wording.Input(trajectory.Until)} with {Wording.List(ends, 10)}.");
    }

    private static Section[] States(List<TimeSeries> courses)
    {
        var table = new Table<TimeSeries>(courses)
            .Text("State", course => course.State.Name)
            .Number("At the start", course => Wording.Input(course.Values[0]))
            .Number("Highest recorded", course => Wording.Input(course.Peak))
            .Number("At t", course => Wording.Input(course.PeakTime))
            .Number("At the end", course => Wording.Input(course.Values[^1]));
        return courses.Count == 0 ? [] : [new Section("States", table.ToHtml())];
    }
}
