using Sweep.Models.Text;
using Sweep.Symbolic;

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

    /// <summary>
    /// Whether it is uninfected and only other tallies depend on it, so that equilibria and stability leave it out.
    /// </summary>
    public bool IsTally { get; internal init; }

    internal Expr Symbol { get; }

    /// <summary>The name by which its initial value is set or swept.</summary>
    internal string InitialName => InitialNameOf(Name);

    /// <summary>The right side of its equation, over states, parameters, initial values and time.</summary>
    internal Expr Rate { get; init; } = Expr.Zero;

    /// <summary>
    /// Its initial value, over parameters and the initial values before it in <see cref="Model.InitialOrder"/>.
    /// </summary>
    internal Expr Initial { get; init; } = Expr.Zero;

    /// <summary>The right side of its <c>new</c> line, or zero.</summary>
    internal Expr NewInfections { get; init; } = Expr.Zero;

    /// <summary>
    /// Its new infections less its rate, of which V is the derivative. The terms that both have are struck out, which
    /// costs no digits and keeps V as sparse as the model.
    /// </summary>
    internal Expr Transitions => field ??= Terms.Cancelled(NewInfections - Rate);

    /// <summary>The right side of its <c>dfe</c> line, over parameters and initial values.</summary>
    internal Expr? DiseaseFreeValue { get; init; }

    /// <summary>The indexed name that it is an element of, if any.</summary>
    internal IndexedName? Group { get; init; }

    /// <summary>Where its equation or its first flow is written.</summary>
    internal Place Place { get; init; }

    /// <summary>Where its initial value is written, or else <see cref="Place"/>.</summary>
    internal Place InitialPlace { get; init; }

    /// <summary>Where its new infections are written, or else <see cref="Place"/>.</summary>
    internal Place NewInfectionsPlace { get; init; }

    /// <summary>Where its disease-free value is written, or else <see cref="Place"/>.</summary>
    internal Place DiseaseFreePlace { get; init; }

    internal static string InitialNameOf(string state) => state + "(0)";
}
