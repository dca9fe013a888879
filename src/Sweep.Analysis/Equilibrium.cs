using System.Numerics;

namespace Sweep.Analysis;

/// <summary>Whether infection is present at an equilibrium.</summary>
public enum EquilibriumKind
{
    /// <summary>Every infected state is zero.</summary>
    DiseaseFree,

    /// <summary>An infected state is positive.</summary>
    Endemic,

    /// <summary>The model does not say which states are infected.</summary>
    Unclassified,
}

/// <summary>A steady state of the model, and its stability. Tallies are left out.</summary>
public sealed class Equilibrium
{
    internal Equilibrium()
    {
    }

    /// <summary>Whether infection is present.</summary>
    public EquilibriumKind Kind { get; internal init; }

    /// <summary>The value of each state by name, in the model's order.</summary>
    public IReadOnlyDictionary<string, double> State { get; internal init; } = new Dictionary<string, double>();

    /// <summary>The sum of the infected states.</summary>
    public double Prevalence { get; internal init; }

    /// <summary>
    /// Its stability; null where the equations have no finite derivative, and the lists are then empty.
    /// </summary>
    public Stability? Stability { get; internal init; }

    /// <summary>The eigenvalues of the Jacobian, by falling real part.</summary>
    public IReadOnlyList<Complex> Eigenvalues { get; internal init; } = [];

    /// <summary>How many of the eigenvalues are zeros that come from a conserved total.</summary>
    public int ConservedTotals { get; internal init; }

    /// <summary>The coefficients of the characteristic polynomial, from the leading 1 down.</summary>
    public IReadOnlyList<WideNumber> Characteristic { get; internal init; } = [];

    /// <summary>The Routh–Hurwitz determinants of that polynomial, from the first order up.</summary>
    public IReadOnlyList<WideNumber> Hurwitz { get; internal init; } = [];
}
