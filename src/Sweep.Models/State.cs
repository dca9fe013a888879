using Sweep.Models.Expressions;

namespace Sweep.Models;

/// <summary>A compartment and its equation. Its formulas have every definition written out.</summary>
public sealed class State
{
    internal State(string name)
    {
        Name = name;
        Symbol = Expr.Variable(name);
    }

    /// <summary>The name that the model gives it.</summary>
    public string Name { get; }

    /// <summary>Whether the <c>infected</c> line lists it.</summary>
    public bool IsInfected { get; internal init; }

    /// <summary>Whether no equation depends on it, so that equilibria and stability leave it out.</summary>
    public bool IsTally { get; internal init; }

    internal Expr Symbol { get; }

    /// <summary>The name by which its initial value is set or swept.</summary>
    internal string InitialName => Name + "(0)";

    /// <summary>The right side of its equation, over states, parameters and time.</summary>
    internal Expr Rate { get; init; } = Expr.Zero;

    /// <summary>Its initial value, over parameters.</summary>
    internal Expr Initial { get; init; } = Expr.Zero;

    /// <summary>The right side of its <c>new</c> line, or zero.</summary>
    internal Expr NewInfections { get; init; } = Expr.Zero;

    /// <summary>The right side of its <c>dfe</c> line, over parameters.</summary>
    internal Expr? DiseaseFreeValue { get; init; }
}
