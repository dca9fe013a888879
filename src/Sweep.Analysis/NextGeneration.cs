namespace Sweep.Analysis;

/// <summary>The matrices behind R0, at the disease-free state. Each is a list of rows.</summary>
public sealed class NextGeneration
{
    internal NextGeneration()
    {
    }

    /// <summary>The infected states, which label both the rows and the columns.</summary>
    public IReadOnlyList<string> States { get; internal init; } = [];

    /// <summary>The rate of new infections into the row's state, for each individual in the column's.</summary>
    public IReadOnlyList<IReadOnlyList<double>> F { get; internal init; } = [];

    /// <summary>Every other transfer among the infected states, with outflow positive.</summary>
    public IReadOnlyList<IReadOnlyList<double>> V { get; internal init; } = [];

    /// <summary>The next-generation matrix F V⁻¹; null if R0 is undefined.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? K { get; internal init; }
}
