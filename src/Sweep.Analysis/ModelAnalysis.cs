using Sweep.Models;

namespace Sweep.Analysis;

/// <summary>R0, its sensitivity, and the equilibria of a model at one set of values.</summary>
public sealed class ModelAnalysis
{
    internal ModelAnalysis(Model model, IReadOnlyDictionary<string, double> set)
    {
        Model = model;
        Set = set;
    }

    /// <summary>The model analysed.</summary>
    public Model Model { get; }

    /// <summary>The parameters and initial values that were given in place of the model's own.</summary>
    public IReadOnlyDictionary<string, double> Set { get; }

    /// <summary>Whether the equations use <c>t</c>, so that everything here holds at t = 0.</summary>
    public bool DependsOnTime { get; internal init; }

    /// <summary>The spectral radius of the next-generation matrix; null if it is undefined.</summary>
    public double? R0 { get; internal init; }

    /// <summary>Why <see cref="R0"/> is null, as a clause that can follow "R0 is undefined: ".</summary>
    public string? R0UndefinedReason { get; internal init; }

    /// <summary>The part of R0 that each infectious state causes; empty unless such parts add up to R0.</summary>
    public IReadOnlyDictionary<string, double> R0Parts { get; internal init; } = new Dictionary<string, double>();

    /// <summary>F, V and their product; null without a disease-free state.</summary>
    public NextGeneration? NextGeneration { get; internal init; }

    /// <summary>Every parameter, by falling size of its elasticity.</summary>
    public IReadOnlyList<ParameterEffect> Parameters { get; internal init; } = [];

    /// <summary>The non-negative equilibria: the disease-free state first, and then by rising prevalence.</summary>
    public IReadOnlyList<Equilibrium> Equilibria { get; internal init; } = [];

    /// <summary>Likely mistakes in the model.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; internal init; } = [];

    /// <summary>Sentences that qualify the results, such as that they hold at t = 0.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}
