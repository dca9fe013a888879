namespace Sweep.Reporting.Charts;

/// <summary>A mark on an axis, at a share of its length. A minor one has no text.</summary>
internal sealed record Tick(double Position, string Text);

/// <summary>An axis with its caption.</summary>
internal sealed record ChartAxis(string Label, Scale Scale);

/// <summary>Places values along an axis.</summary>
internal abstract class Scale
{
    /// <summary>0 at the start of the axis and 1 at its end; NaN for a value that has no place on it.</summary>
    public abstract double Position(double value);

    /// <summary>Ticks in rising order, of which about <paramref name="wanted"/> have a label.</summary>
    public abstract IReadOnlyList<Tick> Ticks(int wanted);
}

/// <summary>Names in equal slots; the value i is the middle of slot i.</summary>
internal sealed class NameScale(IReadOnlyList<string> names) : Scale
{
    public override double Position(double value) => (value + 0.5) / names.Count;

    public override IReadOnlyList<Tick> Ticks(int wanted) =>
        [.. names.Select((name, i) => new Tick(Position(i), name))];
}
