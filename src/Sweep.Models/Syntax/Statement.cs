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
/// <param name="Name">
/// The state, parameter or definition that it is about; empty for a flow, an event, a period and an origin.
/// </param>
/// <param name="Place">Where that name stands.</param>
/// <param name="Value">
/// The right side; for <see cref="StatementKind.Infected"/>, the name again. Also a flow's rate, an event's time or
/// condition, and the labels of an index.
/// </param>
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

    /// <summary>The offsets in its file at which it starts and ends.</summary>
    public (int Start, int End) Extent { get; init; }

    /// <summary>The offset at which the right side of an assignment ends.</summary>
    public int ValueEnd { get; init; }

    /// <summary>The formulas that it reads.</summary>
    public IEnumerable<Formula> Formulas =>
        new[] { Value, Event?.From }.OfType<Formula>().Concat(Event?.Assignments.Select(pair => pair.Value) ?? []);

    /// <summary>The comment after it, without its mark.</summary>
    public string Comment { get; init; } = "";
}
