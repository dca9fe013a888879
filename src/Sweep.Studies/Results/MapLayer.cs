using Sweep.Studies.Contours;

namespace Sweep.Studies.Results;

internal enum LayerKind
{
    /// <summary>An output in a study without draws.</summary>
    Value,
    Mean,
    Sd,
    P05,
    P50,
    P95,

    /// <summary>The share of a cell's draws in one category of an output.</summary>
    Share,

    /// <summary>The chance of "R0 > 1" or of "backward", which is the layer's name.</summary>
    Chance,

    /// <summary>The share of a cell's scenarios that failed. Every map has one such layer.</summary>
    Failed,

    /// <summary>
    /// 1 where an outcome is its one category and 0 elsewhere. Its curve is the border of that region.
    /// </summary>
    Region,

    /// <summary>A field that serves a curve alone.</summary>
    Guide,
}

/// <summary>
/// One number for each cell of a map, the last axis moving fastest. One that is missing or failed is NaN.
/// </summary>
/// <param name="Name">The name of the output that it describes, or else a name of its own.</param>
/// <param name="Kind">What the number is.</param>
internal sealed record MapLayer(string Name, LayerKind Kind)
{
    private const long FailureBits = 0x7FF8_0000_0000_FA11;

    /// <summary>
    /// The NaN of a cell in which this layer's own output failed. Arithmetic never makes it from other values.
    /// </summary>
    public static double Failure => BitConverter.Int64BitsToDouble(FailureBits);

    public double[] Values { get; init; } = [];

    /// <summary>
    /// The words that a categorical <see cref="LayerKind.Value"/> of 0, 1, … stands for, or a share's one category.
    /// </summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>The curves that are level sets of this layer.</summary>
    public IReadOnlyList<CurveLevel> Curves { get; init; } = [];

    /// <summary>
    /// Tells a cell that failed from one whose value is missing. With draws, it has no value and some draws failed.
    /// </summary>
    public static bool IsFailure(double value) => BitConverter.DoubleToInt64Bits(value) == FailureBits;
}

internal sealed record CurveLevel(string Name, double Level)
{
    public IEnumerable<ContourLine> LinesOf(ContourPlane plane, IReadOnlyList<ContourStep> steps) =>
        plane.Join(steps).Select(line => new ContourLine(Name, line.X, line.Y));
}

/// <summary>An axis of a map.</summary>
/// <param name="Name">Its input, or "scenario" for a scenario table.</param>
/// <param name="Values">The points that the map keeps, in the study's order; for a table, row numbers from 1.</param>
/// <param name="IsLogarithmic">Whether its points are evenly spaced in their logarithms.</param>
/// <param name="Points">How many points the study gives it.</param>
internal sealed record MapAxis(string Name, double[] Values, bool IsLogarithmic, long Points)
{
    /// <summary>For a scenario table, a name for each value.</summary>
    public IReadOnlyList<string>? Labels { get; init; }
}

/// <summary>A connected piece of a curve. <paramref name="X"/> is along the first axis.</summary>
internal sealed record ContourLine(string Curve, double[] X, double[] Y);
