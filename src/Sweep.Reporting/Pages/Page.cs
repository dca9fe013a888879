using Sweep.Reporting.Maps;

namespace Sweep.Reporting.Pages;

internal sealed record Section(string Heading, Html Body)
{
    /// <summary>A figure that stands before the body.</summary>
    public Figure? Figure { get; init; }
}

/// <summary>What a report says, in the order that it says it.</summary>
/// <param name="Kind">The kind of report, above the title.</param>
/// <param name="Title">The name of the study or model.</param>
/// <param name="Lede">Its author's description of it.</param>
/// <param name="Findings">The results in plain sentences.</param>
/// <param name="Figures">The figures.</param>
/// <param name="Sections">The tables, the model and how to repeat the work.</param>
internal sealed record Page(
    string Kind,
    string Title,
    string Lede,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<Figure> Figures,
    IReadOnlyList<Section> Sections)
{
    /// <summary>The values that hovering over its maps reads off.</summary>
    public IReadOnlyList<Slice> Slices { get; init; } = [];
}
