using Sweep.Models;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Which way the endemic branch leaves the threshold.</summary>
public enum BifurcationDirection
{
    /// <summary>Towards R0 above 1.</summary>
    Forward,

    /// <summary>Towards R0 below 1.</summary>
    Backward,
}

/// <summary>A model's equilibria as one parameter moves. What does not exist or was not found is null.</summary>
public sealed class BifurcationDiagram
{
    internal BifurcationDiagram(Model model, IReadOnlyDictionary<string, double> set, string parameter)
    {
        Model = model;
        Set = set;
        Parameter = parameter;
    }

    /// <summary>The model whose equilibria these are.</summary>
    public Model Model { get; }

    /// <summary>The parameters and initial values that were given in place of the model's own.</summary>
    public IReadOnlyDictionary<string, double> Set { get; }

    /// <summary>The name of the parameter or initial value that moves.</summary>
    public string Parameter { get; }

    /// <summary>The parameter's present value.</summary>
    public double Value { get; internal init; }

    /// <summary>R0 at the present value.</summary>
    public double? R0 { get; internal init; }

    /// <summary>The least value of the parameter that the branches show.</summary>
    public double From { get; internal init; }

    /// <summary>The greatest value of the parameter that the branches show.</summary>
    public double To { get; internal init; }

    /// <summary>The value where R0 = 1, nearest the present one. It may lie outside what the branches show.</summary>
    public double? Threshold { get; internal init; }

    /// <summary>Which way the endemic branch leaves the threshold.</summary>
    public BifurcationDirection? Direction { get; internal init; }

    /// <summary>The Castillo-Chavez–Song coefficient a at the threshold, positive for a backward bifurcation.</summary>
    public double? A { get; internal init; }

    /// <summary>
    /// The Castillo-Chavez–Song coefficient b: the rate of change of the critical eigenvalue with the parameter.
    /// </summary>
    public double? B { get; internal init; }

    /// <summary>
    /// The least R0 at an endemic equilibrium over the parameter's whole range, or 1 if that is never below 1.
    /// </summary>
    public double? CriticalR0 { get; internal init; }

    /// <summary>
    /// The bifurcations from <see cref="From"/> to <see cref="To"/>, in the order in which the branches meet them.
    /// </summary>
    public IReadOnlyList<BifurcationPoint> Points { get; internal init; } = [];

    /// <summary>
    /// The disease-free branch, then the endemic ones. One that leaves the range and returns comes in pieces.
    /// </summary>
    public IReadOnlyList<Branch> Branches { get; internal init; } = [];

    /// <summary>False if a branch could not be followed to its end; <see cref="Notes"/> then says where.</summary>
    public bool IsComplete { get; internal init; } = true;

    /// <summary>Sentences on what is missing or assumed, and why.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}
