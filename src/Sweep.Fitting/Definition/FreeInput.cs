using Sweep.Models;
using Sweep.Numerics.Functions;
using Sweep.Numerics.Sampling;

namespace Sweep.Fitting.Definition;

/// <summary>An input that is fitted. Searches move it on a scale where its bounds are 0 and 1.</summary>
/// <param name="Range">Its name, and the values that the model allows it.</param>
/// <param name="From">Its lower bound.</param>
/// <param name="To">Its upper bound.</param>
/// <param name="IsLog">Whether the scale is logarithmic.</param>
/// <param name="Prior">Its prior, truncated to the bounds.</param>
internal sealed record FreeInput(ModelInput Range, double From, double To, bool IsLog, Distribution Prior)
{
    private readonly double logFrom = Elementary.Log(From);
    private readonly double logWidth = Elementary.Log(To) - Elementary.Log(From);

    public string Name => Range.Name;

    /// <summary>Whether it belongs to the noise of observing, and not to the model.</summary>
    public bool IsNoise { get; init; }

    public double ValueAt(double unit) => unit switch
    {
        <= 0 => From,
        >= 1 => To,
        _ => Math.Clamp(IsLog ? Elementary.Exp(logFrom + (unit * logWidth)) : From + (unit * (To - From)), From, To),
    };

    public double UnitOf(double value) =>
        Math.Clamp(IsLog ? (Elementary.Log(value) - logFrom) / logWidth : (value - From) / (To - From), 0, 1);

    /// <summary>
    /// Whether it stands on a bound that the user could widen, unlike zero or the end of a share's range.
    /// </summary>
    public bool IsOnChosenBound(double unit) =>
        (unit <= 0 && From > Range.Minimum && From != 0) || (unit >= 1 && !(To == 1 && Range.Maximum == 1));
}
