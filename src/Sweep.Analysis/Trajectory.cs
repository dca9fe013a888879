using Sweep.Models;

namespace Sweep.Analysis;

/// <summary>Why an integration stopped short.</summary>
/// <param name="Reason">The reason, as the <c>status</c> column of a study gives it.</param>
/// <param name="Time">The time by which it had gone wrong.</param>
/// <param name="Step">The step size there.</param>
public sealed record TrajectoryFailure(string Reason, double Time, double Step);

/// <summary>A model's states over time.</summary>
public sealed class Trajectory
{
    internal Trajectory(Model model, IReadOnlyDictionary<string, double> set, double until, SolverOptions solver)
    {
        Model = model;
        Set = set;
        Until = until;
        Solver = solver;
    }

    /// <summary>The model that was integrated.</summary>
    public Model Model { get; }

    /// <summary>The parameters and initial values that replaced the model's own.</summary>
    public IReadOnlyDictionary<string, double> Set { get; }

    /// <summary>The end time.</summary>
    public double Until { get; }

    /// <summary>How it was integrated.</summary>
    public SolverOptions Solver { get; }

    /// <summary>Why there are no values, or null if all went well.</summary>
    public TrajectoryFailure? Failure { get; internal init; }

    /// <summary>The times, from 0 to the end. Empty after a failure.</summary>
    public IReadOnlyList<double> Times { get; internal init; } = [];

    /// <summary>For each state in the model's order, its value at each time.</summary>
    public IReadOnlyList<IReadOnlyList<double>> Values { get; internal init; } = [];

    /// <summary>One state's value at each time.</summary>
    /// <param name="state">The name of the state.</param>
    public IReadOnlyList<double> this[string state] =>
        Model.States.Zip(Values).FirstOrDefault(pair => pair.First.Name == state).Second
        ?? throw new KeyNotFoundException($"{Model.Name} has no state '{state}'.");
}
