namespace Sweep.Analysis;

/// <summary>How trajectories are integrated.</summary>
public enum SolverMethod
{
    /// <summary>An adaptive explicit method, and the implicit method for each scenario that turns stiff.</summary>
    Auto,

    /// <summary>Classical Runge–Kutta at a fixed step.</summary>
    Rk4,

    /// <summary>The implicit method from the start.</summary>
    Stiff,
}

/// <summary>The integration method and its accuracy.</summary>
public sealed record SolverOptions
{
    /// <summary>The method; <see cref="SolverMethod.Auto"/> by default.</summary>
    public SolverMethod Method { get; init; }

    /// <summary>The step of <see cref="SolverMethod.Rk4"/>, which needs one.</summary>
    public double? Step { get; init; }

    /// <summary>The relative error allowed in a step of the adaptive methods.</summary>
    public double RelativeTolerance { get; init; } = 1e-8;

    /// <summary>The absolute error allowed in a step; by default it follows each scenario's initial state.</summary>
    public double? AbsoluteTolerance { get; init; }

    /// <summary>The most steps that one scenario may take.</summary>
    internal const int MaxSteps = 10_000_000;

    /// <summary>What is wrong with these options for a run to <paramref name="until"/>, and the key at fault.</summary>
    internal (string Key, string Message)? Problem(double until) => this switch
    {
        { Method: SolverMethod.Rk4, Step: null } => ("method", "rk4 needs a step, such as 0.1"),
        { Method: not SolverMethod.Rk4, Step: not null } =>
            ("step", "only the method rk4 takes a step; the others choose their own"),
        { Step: not (null or (> 0 and < double.PositiveInfinity)) } => ("step", "step must be above 0"),
        { Step: { } step } when until / step > MaxSteps =>
            ("step", "this step needs more than the limit of 10,000,000 steps a scenario"),
        { RelativeTolerance: not (>= 1e-13 and <= 0.01) } => ("rtol", "rtol must be between 1e-13 and 0.01"),
        { AbsoluteTolerance: not (null or (> 0 and < double.PositiveInfinity)) } => ("atol", "atol must be above 0"),
        _ => null,
    };
}
