using System.Runtime.CompilerServices;
using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>A flow, or a term of an equation, between states that are known by their numbers.</summary>
internal sealed record Movement(int From, int To, Expr Rate, Place Place)
{
    /// <summary>The end of a birth or a death that is no state.</summary>
    public const int Nowhere = -1;

    /// <summary>Its rate as it was written, if it was written in one piece.</summary>
    public Formula? Written { get; init; }

    /// <summary>The subscripts with which the state that it enters was written.</summary>
    public IReadOnlyList<Formula> Subscripts { get; init; } = [];

    /// <summary>The indices that only the state which it leaves was written with.</summary>
    public IReadOnlyList<string> SourceIndices { get; init; } = [];

    /// <summary>Whether it comes from an equation, where its other end is not written.</summary>
    public bool IsTerm { get; init; }

    public bool IsTransfer => From != Nowhere && To != Nowhere;

    /// <summary>A term that is written twice is two terms, so each movement equals only itself.</summary>
    public bool Equals(Movement? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);
}
