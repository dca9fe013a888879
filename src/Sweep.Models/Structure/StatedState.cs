using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>A state as its lines give it, before anything is inferred.</summary>
/// <param name="Shape">The name that it is an element of.</param>
/// <param name="Element">Its number within that name.</param>
internal sealed record StatedState(IndexedName Shape, int Element)
{
    public Expr Symbol { get; } = Expr.Variable(Shape.NameOf(Element));

    public string WrittenName => Shape.WrittenNameOf(Element);

    public bool IsInfected { get; init; }

    /// <summary>The right side of its <c>new</c> line, if it has one.</summary>
    public Expr? NewInfections { get; init; }
}
