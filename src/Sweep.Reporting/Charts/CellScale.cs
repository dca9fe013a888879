using Sweep.Reporting.Text;

namespace Sweep.Reporting.Charts;

/// <summary>
/// The side of a map: a cell of equal width for each value, in rising order. Evenly spaced values, linear or
/// logarithmic, get round ticks; the cells of any other list are labelled with their own values.
/// </summary>
internal sealed class CellScale(double[] values, bool isLog, bool isEven) : Scale
{
    private const int FewCells = 8;

    public override double Position(double value)
    {
        if (values.Length == 1)
        {
            return 0.5;
        }

        var found = Array.BinarySearch(values, value);
        var upper = Math.Clamp(found >= 0 ? found : ~found, 1, values.Length - 1);
        var low = values[upper - 1];
        var high = values[upper];
        var share = high == low ? 0
            : isLog ? Math.Log(value / low) / Math.Log(high / low)
            : (value - low) / (high - low);
        return (upper - 0.5 + share) / values.Length;
    }

    public override IReadOnlyList<Tick> Ticks(int wanted)
    {
        if (!isEven || values.Length <= FewCells || NumberScale.IsNarrow(values[0], values[^1]))
        {
            return new NameScale(Array.ConvertAll(values, value => Wording.Number(value))).Ticks(wanted);
        }

        return [.. new NumberScale(values[0], values[^1], isLog)
            .Marks(wanted)
            .Select(mark => mark with { Position = Position(mark.Position) })];
    }
}
