using System.Globalization;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Analysis;

/// <summary>Integrates one scenario of a model.</summary>
public static class Simulation
{
    /// <summary>The most values, times by states, that one trajectory may hold.</summary>
    internal const int MaxValues = 20_000_000;

    /// <summary>Integrates from time 0. A failure of the solver is returned in the trajectory, not thrown.</summary>
    /// <param name="model">The model.</param>
    /// <param name="until">The end time.</param>
    /// <param name="every">The time between values; by default a power of ten that gives 100 to 1,000 of them.</param>
    /// <param name="set">Parameters, and initial values such as <c>I(0)</c>, that replace the model's own.</param>
    /// <param name="solver">The method and its accuracy.</param>
    /// <param name="cancellation">Stops the integration.</param>
    /// <exception cref="InputException">A name, a value or an option is not valid.</exception>
    public static Trajectory Run(
        Model model,
        double until,
        double? every = null,
        IReadOnlyDictionary<string, double>? set = null,
        SolverOptions? solver = null,
        CancellationToken cancellation = default)
    {
        solver ??= new SolverOptions();
        var values = model.Inputs.Check(set);
        var times = Times(until, every, model.States.Count);
        if (solver.Problem(until) is { } problem)
        {
            throw new InputException(problem.Message);
        }

        var plan = new TrajectoryPlan(until, solver) { Series = new SeriesRequest([.. model.States.Select(state => state.Symbol)], times), ShowsSeries = true };
        var driver = new TrajectoryProgram(new ModelFamily(model, values, []), plan, [], 0, lanes: 1).CreateDriver();
        var block = new ScenarioBlock(0, plan.Series.ColumnCount, 1);
        block.Reset(1);
        driver.Measure(block, cancellation);

        var failure = Enumerable.Range(0, plan.Series.ColumnCount).Select(column => block.Failures(column)[0]).Max();
        var kept = failure == Failure.None ? times : [];
        return new Trajectory(model, values, until, solver)
        {
            Failure = failure == Failure.None ? null : new TrajectoryFailure(failure.Reason(), driver.LastFailure.Time, driver.LastFailure.Step),
            Times = kept,
            Values = [.. model.States.Select((_, state) => kept.Select((_, time) => block.Result((state * times.Length) + time)[0]).ToArray())],
        };
    }

    private static double[] Times(double until, double? every, int states)
    {
        if (until is not (> 0 and < double.PositiveInfinity))
        {
            throw new InputException("until must be a time above 0");
        }

        var spacing = every ?? Math.Pow(10, Math.Floor(Math.Log10(until)) - 2);
        if (spacing is not (> 0 and < double.PositiveInfinity))
        {
            throw new InputException("every must be a time above 0");
        }

        var count = Math.Ceiling((until / spacing) - 1e-9);
        if ((count + 1) * states > MaxValues)
        {
            throw new InputException($"a value every {Spelling.Number(spacing)} would pass the limit of 20,000,000 values in one trajectory; take a longer time between them");
        }

        // Rounding to 15 digits makes three tenths 0.3, and not 0.30000000000000004.
        static double Tidy(double time) => double.Parse(time.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return [.. Enumerable.Range(0, Math.Max(1, (int)count)).Select(i => Tidy(i * spacing)), until];
    }
}
