using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

internal enum StatementKind
{
    Equation,
    InitialValue,
    Parameter,
    Definition,
    Infected,
    NewInfections,
    DiseaseFreeValue,
}

/// <summary>A statement of a model as it was written. An <c>infected</c> line gives one for each state that it lists.</summary>
/// <param name="Kind">What it declares.</param>
/// <param name="Name">The state, parameter or definition that it is about.</param>
/// <param name="Place">Where that name stands.</param>
/// <param name="Value">The right side; for <see cref="StatementKind.Infected"/>, the name again.</param>
internal sealed record Statement(StatementKind Kind, string Name, Place Place, Formula Value)
{
    public (Formula Minimum, Formula Maximum)? Range { get; init; }

    /// <summary>The comment after it, without its mark.</summary>
    public string Comment { get; init; } = "";
}
