using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Maps;

/// <summary>One side of a map, with the text of each of its cells in rising order.</summary>
internal sealed record Side(string Name, ChartAxis Axis, IReadOnlyList<string> Cells);

/// <summary>
/// One quantity over the cells of a slice, row by row from the bottom. NaN is missing, or failed if
/// <see cref="MapLayer.IsFailure"/> says so.
/// </summary>
internal sealed record Layer(string Name, double[] Values)
{
    /// <summary>The words that the values 0, 1, … stand for; empty for a number.</summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    public bool IsShare { get; init; }
}

/// <summary>A curve over a map, in the values of its axes.</summary>
internal sealed record Curve(string Name, float[]? Dashes, IReadOnlyList<IReadOnlyList<Point>> Segments);

/// <summary>A plane of a study's grid. The heading says where its other axes are held.</summary>
internal sealed record Slice(Side X, Side Y, IReadOnlyList<string> Heading, IReadOnlyList<Layer> Layers)
{
    public int Columns => X.Cells.Count;

    public int Rows => Y.Cells.Count;
}
