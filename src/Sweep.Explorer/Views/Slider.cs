using Sweep.Models;
using Sweep.Numerics.Functions;
using Sweep.Studies.Definition;

namespace Sweep.Explorer.Views;

/// <summary>An input as the page offers it.</summary>
/// <param name="Input">Its name and the values that it allows.</param>
/// <param name="Value">Its value until it is moved; NaN for the bare name of elements that differ.</param>
/// <param name="Track">The values along its slider.</param>
/// <param name="Axis">The values that it takes when it is first put on an axis.</param>
internal sealed record Slider(ModelInput Input, double Value, InputRange Track, InputRange Axis)
{
    /// <summary>A declared range is too wide for a slider if the value lies within this share of its end.</summary>
    private const double CrampedShare = 0.05;

    /// <summary>A slider with no range to follow reaches about so many times its value.</summary>
    private const double Reach = 3;

    /// <summary>An axis starts at this share of its end and not at zero, where R0 often has no value.</summary>
    private const double AxisStart = 0.02;

    public string Name => Input.Name;

    public string Description { get; init; } = "";

    /// <summary>The heading that it is folded under; empty for a plain parameter.</summary>
    public string Group { get; init; } = "";

    /// <summary>The distribution or table of an uncertain input, in words.</summary>
    public string? DrawnFrom { get; init; }

    /// <summary>A slider whose range comes from the model alone.</summary>
    /// <param name="input">What it moves.</param>
    /// <param name="value">Where it starts.</param>
    /// <param name="usualSize">Stands in for a value of zero, which says nothing of its scale.</param>
    public static Slider Around(ModelInput input, double value, double usualSize)
    {
        var width = input.Maximum - input.Minimum;
        var size = Math.Abs(value) > 0 ? Math.Abs(value) : usualSize;
        if (double.IsFinite(width) && (value == 0 || double.IsNaN(value) || size >= CrampedShare * width))
        {
            var declared = new InputRange(input.Name, input.Minimum, input.Maximum);
            return new Slider(input, value, declared, declared);
        }

        var reach = RoundUp(Reach * size);
        var from = Math.Max(input.Minimum, value < 0 ? -reach : 0);
        var track = new InputRange(input.Name, from, Math.Min(input.Maximum, reach));
        var start = value > 0 ? Math.Max(from, AxisRange.Shortened(AxisStart * track.To)) : from;
        return new Slider(input, value, track, track with { From = start });
    }

    /// <summary>The next number of one significant digit.</summary>
    public static double RoundUp(double value)
    {
        var unit = Elementary.Pow(10, Math.Floor(Elementary.Log10(value)));
        var rounded = Math.Ceiling(AxisRange.Shortened(value / unit)) * unit;
        return double.IsFinite(rounded) ? AxisRange.Shortened(rounded) : double.MaxValue;
    }
}
