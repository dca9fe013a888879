using System.Runtime.InteropServices;

namespace Sweep.Symbolic;

/// <summary>
/// Values at rising times, the knots. These cut time into pieces: piece k has k knots at or before it, so the first
/// and the last are endless, and there the table stays level.
/// </summary>
internal sealed class TimeTable
{
    /// <param name="name">The arguments by which a model's text names it.</param>
    /// <param name="times">At least one time, strictly rising.</param>
    /// <param name="values">The value at each time.</param>
    public TimeTable(string name, double[] times, double[] values)
        : this(name, times, values[0], values)
    {
    }

    private TimeTable(string name, double[] times, double before, double[] values)
    {
        Name = name;
        Times = times;
        Levels = [before, .. values];
        Least = Levels.Min();
        Greatest = Levels.Max();
        Fingerprint = Fingerprint.Of(MemoryMarshal.AsBytes<double>([.. times, .. Levels]), (long)Op.Table);
    }

    public string Name { get; }

    public double[] Times { get; }

    /// <summary>The value at the start of each piece.</summary>
    public double[] Levels { get; }

    /// <summary>The time from which each piece's line is measured.</summary>
    public double[] Starts => field ??= [Times[0], .. Times];

    public double Least { get; }

    public double Greatest { get; }

    public Fingerprint Fingerprint { get; }

    /// <summary>The table whose steps are the slopes of this one's lines.</summary>
    public TimeTable Slopes => field ??= new(Name, Times, 0, [.. Enumerable.Range(1, Times.Length).Select(SlopeOf)]);

    /// <summary>The table whose steps are the first knot after a time, or infinity.</summary>
    public TimeTable NextKnots => field ??= new(Name, Times, Times[0], [.. Times[1..], double.PositiveInfinity]);

    public double StepAt(double time) => double.IsNaN(time) ? time : Levels[PieceAt(time)];

    /// <summary>
    /// The height at <paramref name="time"/> of the line that the table has at <paramref name="chooser"/>.
    /// </summary>
    public Expr LineAt(double chooser, Expr time)
    {
        var piece = PieceAt(chooser);
        return double.IsNaN(chooser) ? chooser : Levels[piece] + (Slopes.Levels[piece] * (time - Starts[piece]));
    }

    private int PieceAt(double time) => Array.BinarySearch(Times, time) is var found && found >= 0 ? found + 1 : ~found;

    private double SlopeOf(int piece) =>
        piece == Times.Length ? 0 : (Levels[piece + 1] - Levels[piece]) / (Times[piece] - Times[piece - 1]);
}
