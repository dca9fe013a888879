using Sweep.Reporting.Text;

namespace Sweep.Reporting.Charts;

/// <summary>A linear or logarithmic axis with round ticks.</summary>
internal sealed class NumberScale : Scale
{
    /// <summary>Keeps a tick that rounding has put just beyond the end of its axis.</summary>
    private const double Slack = 1e-9;

    /// <summary>Keeps the length of an axis finite.</summary>
    private const double MaxSize = 4e307;

    private readonly double start;
    private readonly double length;

    /// <summary>An axis from one value to another, widened if they are too close to tell apart.</summary>
    public NumberScale(double from, double to, bool isLog = false)
    {
        From = from <= to ? Math.Clamp(from, -MaxSize, MaxSize) : 0;
        To = from <= to ? Math.Clamp(to, -MaxSize, MaxSize) : 1;
        if (IsNarrow(From, To))
        {
            var margin = Math.Abs(From) < 1e-290 ? 1 : Math.Abs(From) / 10;
            From -= margin;
            To += margin;
        }

        IsLog = isLog && From > 0;
        start = IsLog ? Math.Log(From) : From;
        length = (IsLog ? Math.Log(To) : To) - start;
    }

    public double From { get; }

    public double To { get; }

    public bool IsLog { get; }

    public bool IsPercent { get; init; }

    /// <summary>The date at 0, if the values are days and the ticks are to be dates.</summary>
    public DateTime? Origin { get; init; }

    public static NumberScale Shares => new(-0.03, 1.03) { IsPercent = true };

    /// <summary>Whether two values differ by no more than rounding.</summary>
    public static bool IsNarrow(double from, double to) => to - from <= (1e-11 * Math.Abs(from)) + 1e-300;

    /// <summary>
    /// An axis that holds every finite value with a margin, and starts at zero if the values come near it.
    /// </summary>
    public static NumberScale Around(IEnumerable<double> values, bool isLog = false)
    {
        var (min, max) = Extent(isLog ? values.Where(value => value > 0) : values);
        if (isLog)
        {
            var factor = Math.Pow(max / min, 0.04);
            return new NumberScale(min / factor, max * factor, isLog);
        }

        var margin = (0.05 * max) - (0.05 * min);
        return new NumberScale(min >= 0 && min < 0.25 * max ? 0 : min - margin, max + margin);
    }

    /// <summary>The least and greatest finite values; the least is the greater if there are none.</summary>
    public static (double Min, double Max) Extent(IEnumerable<double> values)
    {
        var min = double.PositiveInfinity;
        var max = double.NegativeInfinity;
        foreach (var value in values as double[] ?? [.. values])
        {
            if (double.IsFinite(value))
            {
                min = double.MinNative(min, value);
                max = double.MaxNative(max, value);
            }
        }

        return (min, max);
    }

    public override double Position(double value) =>
        ((IsLog ? (value > 0 ? Math.Log(value) : double.NaN) : value) - start) / length;

    public double ValueAt(double position) =>
        IsLog ? Math.Exp(start + (position * length)) : start + (position * length);

    public override IReadOnlyList<Tick> Ticks(int wanted) =>
        [.. Marks(wanted).Select(mark => mark with { Position = Position(mark.Position) })];

    /// <summary>Ticks whose position is their value.</summary>
    public List<Tick> Marks(int wanted) => Origin is { } origin ? TimeAxis.Marks(origin, From, To, wanted)
        : IsLog && To / From >= 8 ? LogMarks(wanted)
        : LinearMarks(wanted);

    private List<Tick> LinearMarks(int wanted)
    {
        var rough = (To - From) / Math.Max(wanted, 3);
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = power * (rough / power) switch { < 1.42 => 1, < 3.17 => 2, < 7.08 => 5, _ => 10 };
        var marks = new List<Tick>();
        for (var multiple = Math.Ceiling((From / step) - Slack); multiple <= (To / step) + Slack; multiple++)
        {
            marks.Add(new Tick(multiple * step, LinearText(multiple * step, step)));
        }

        return marks;
    }

    private string LinearText(double value, double step)
    {
        var size = Math.Max(Math.Abs(From), Math.Abs(To));
        var (unit, suffix) = IsPercent ? (0.01, "%") : size switch
        {
            >= 1e12 or < 1e-3 => (0, ""),
            >= 1e9 when step >= 1e7 => (1e9, "B"),
            >= 1e6 when step >= 1e4 => (1e6, "M"),
            _ => (1, ""),
        };
        if (value == 0)
        {
            return IsPercent ? "0%" : "0";
        }

        var decimals = unit == 0 ? 0 : Math.Max(0, -(int)Math.Floor(Math.Log10(step / unit) + Slack));
        var text = unit == 0 ? Wording.Scientific(value) : Wording.Decimals(value / unit, decimals);
        return text.Replace('-', '−') + suffix;
    }

    private List<Tick> LogMarks(int wanted)
    {
        var first = (int)Math.Floor(Math.Log10(From));
        var last = (int)Math.Ceiling(Math.Log10(To));
        var decades = Math.Log10(To) - Math.Log10(From);
        var every = (int)Math.Ceiling(decades / Math.Max(wanted + 1, 5));
        var isPlain = From >= 0.999e-3 && To < 1e6;
        var marks = new List<Tick>();
        for (var exponent = first; exponent <= last; exponent++)
        {
            for (var digit = 1; digit <= (decades > 8 ? 1 : 9); digit++)
            {
                var value = digit * Math.Pow(10, exponent);
                var isLabelled = digit == 1 ? exponent % every == 0 : decades < 2.1 && digit is 2 or 5;
                if (value >= From * (1 - Slack) && value <= To * (1 + Slack))
                {
                    var text = isPlain ? Wording.Number(value)
                        : digit == 1 ? Wording.PowerOfTen(exponent)
                        : Wording.Scientific(value);
                    marks.Add(new Tick(value, isLabelled ? text : ""));
                }
            }
        }

        return marks;
    }
}
