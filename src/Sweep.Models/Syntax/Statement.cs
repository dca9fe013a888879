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
    Flow,
    Index,
    Event,
    Period,
    Origin,
}

/// <summary>What follows the time or the condition of an event.</summary>
/// <param name="Keyword"><c>at</c>, <c>every</c> or <c>when</c>.</param>
/// <param name="From">The first time of an <c>every</c> event, if it is given.</param>
/// <param name="Assignments">
/// What it sets. A target is a <see cref="Reference"/> or a <see cref="Subscripted"/>.
/// </param>
internal sealed record EventClause(
    string Keyword, Formula? From, IReadOnlyList<(Formula Target, Formula Value)> Assignments);

/// <summary>
/// A statement of a model as it was written. An <c>infected</c> line gives one for each state that it lists.
/// </summary>
/// <param name="Kind">What it declares.</param>
/// <param name="Name">The state, parameter or definition that it is about.</param>
/// <param name="Place">Where that name stands.</param>
/// <param name="Value">The right side; for <see cref="StatementKind.Infected"/>, the name again.</param>
internal sealed record Statement(StatementKind Kind, string Name, Place Place, Formula Value)
{
    public (Formula Minimum, Formula Maximum)? Range { get; init; }

    /// <summary>The subscripts of its name.</summary>
    public IReadOnlyList<Formula> Subscripts { get; init; } = [];

    /// <summary>The state that a flow leaves, if any.</summary>
    public Formula? From { get; init; }

    /// <summary>The state that a flow enters, if any.</summary>
    public Formula? To { get; init; }

    public EventClause? Event { get; init; }

    /// <summary>The whole statement as it was written, on one line and without its comments.</summary>
    public string Text { get; init; } = "";

    /// <summary>The comment after it, without its mark.</summary>
    public string Comment { get; init; } = "";
}
