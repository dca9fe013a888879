using System.Globalization;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Numerics.Functions;
using Sweep.Symbolic;

namespace Sweep.Analysis;

/// <summary>Integrates one scenario of a model.</summary>
public static class Simulation
{
    /// <summary>The most values, times by states, that one trajectory may hold.</summary>
    internal const int MaxValues = 20_000_000;

    // An end within this share of the spacing of a multiple of it gets no row of its own besides.
    private const double SameRow = 1e-9;

    /// <summary>Integrates from time 0. A failure of the solver is returned in the trajectory, not thrown.</summary>
    /// <param name="model">The model.</param>
    /// <param name="until">The end time.</param>
    /// <param name="every">The time between values; by default a power of ten that gives 100 to 1,000 of them.</param>
    /// <param name="set">Parameters, and initial values such as <c>I(0)</c>, that replace the model's own.</param>
    /// <param name="solver">The method and its accuracy.</param>
    /// <param name="cancellation">Stops the integration.</param>
    /// <exception cref="InputException">
    /// A name, a value or an option is not valid, or a state starts below zero.
    /// </exception>
    public static Trajectory Run(
        Model model,
        double until,
        double? every = null,
        IReadOnlyDictionary<string, double>? set = null,
        SolverOptions? solver = null,
        CancellationToken cancellation = default)
    {
        solver ??= new SolverOptions();
        var read =
            Read(model, [.. model.States.Select(state => state.Symbol)], until, every, set, solver, cancellation);
        return new Trajectory(model, model.Inputs.Check(set), until, solver)
        {
            Failure = read.Failure,
            Times = read.Times,
            Values = read.Columns,
        };
    }

    /// <summary>The same for any formulas of states, parameters and time.</summary>
    internal static SimulatedColumns Read(
        Model model,
        Expr[] formulas,
        double until,
        double? every,
        IReadOnlyDictionary<string, double>? set,
        SolverOptions solver,
        CancellationToken cancellation)
    {
        var family = new ModelFamily(model, model.Inputs.Check(set), []);
        var times = Times(until, every, formulas.Length);
        if (solver.Problem(until) is { } problem)
        {
            throw new InputException(problem.Message);
        }

        RequireStart(family);
        var plan =
            new TrajectoryPlan(until, solver) { Series = new SeriesRequest(formulas, times), ShowsSeries = true };
        var measurer = new TrajectoryProgram(family, plan, [], 0, lanes: 1).CreateDriver();
        var block = new ScenarioBlock(0, plan.Series.ColumnCount, 1);
        block.Reset(1);
        measurer.Measure(block, cancellation);
        if (measurer.LastFailure is var (failure, time, step))
        {
            return new SimulatedColumns([], Array.ConvertAll(formulas, _ => Array.Empty<double>()))
            {
                Failure = new TrajectoryFailure(failure.Reason(), time, step),
            };
        }

        double[] Column(int formula) => [.. times.Select((_, row) => block.Result((formula * times.Length) + row)[0])];
        return new SimulatedColumns(times, [.. Enumerable.Range(0, formulas.Length).Select(Column)]);
    }

    private static void RequireStart(ModelFamily family)
    {
        var rounding = HybridSystem.StartRounding * family.Initial.Sum(start => Math.Abs(start.Value));
        foreach (var (state, start) in family.Model.States.Zip(family.Initial))
        {
            if (!double.IsFinite(start.Value) || start.Value < -rounding)
            {
                family.Model.Inputs.Get(state.InitialName).Check(start.Value, state.InitialPlace);
            }
        }
    }

    private static double[] Times(double until, double? every, int columns)
    {
        if (until is not (> 0 and < double.PositiveInfinity))
        {
            throw new InputException("until must be a time above 0");
        }

        var spacing = every ?? Elementary.Pow(10, Math.Floor(Elementary.Log10(until)) - 2);
        if (spacing is not (> 0 and < double.PositiveInfinity))
        {
            throw new InputException("every must be a time above 0");
        }

        var count = Math.Ceiling((until / spacing) - SameRow);
        if ((count + 1) * columns > MaxValues)
        {
            throw new InputException(
                $"a value every {Spelling.Number(spacing)} would pass the limit of 20,000,000 values "
                + "in one trajectory; take a longer time between them");
        }

        return [.. Enumerable.Range(0, Math.Max(1, (int)count)).Select(i => Tidy(i * spacing)), until];
    }

    // Rounding to 15 digits makes three tenths 0.3, and not 0.30000000000000004.
    private static double Tidy(double time) =>
        double.Parse(time.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}

/// <summary>
/// Formulas over time. One that has no finite value at a time is NaN there. After a failure all is empty.
/// </summary>
internal sealed record SimulatedColumns(double[] Times, double[][] Columns)
{
    public TrajectoryFailure? Failure { get; init; }
}
