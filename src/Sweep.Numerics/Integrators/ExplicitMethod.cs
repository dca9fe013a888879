namespace Sweep.Numerics.Integrators;

/// <summary>
/// An explicit Runge–Kutta method whose last stage is the derivative at the new state, and so the first of the next
/// step. Its dense output is the cubic through both ends' values and derivatives, plus one correction for each row of
/// <see cref="Dense"/>.
/// </summary>
/// <param name="Order">The order of the new state.</param>
/// <param name="Stages">The stages after the first. The last one's weights give the new state.</param>
internal sealed record ExplicitMethod(int Order, IReadOnlyList<Stage> Stages)
{
    /// <summary>The weights of the derivatives in the error estimate.</summary>
    public double[] Error { get; init; } = [];

    /// <summary>
    /// The weights of a second estimate of lower order, which reduces the first where that is too large.
    /// </summary>
    public double[]? CoarseError { get; init; }

    /// <summary>The weight of the square of that second estimate.</summary>
    public double Tempering { get; init; }

    /// <summary>The step times the fastest rate past which dense output is far worse than the estimate says.</summary>
    public double? DenseReach { get; init; }

    /// <summary>The stages that only dense output needs.</summary>
    public IReadOnlyList<Stage> DenseStages { get; init; } = [];

    public IReadOnlyList<double[]> Dense { get; init; } = [];
}

/// <summary>
/// Where in the step a derivative is taken, and the weights of the earlier derivatives in the state there.
/// </summary>
internal sealed record Stage(double Node, double[] Weights);
