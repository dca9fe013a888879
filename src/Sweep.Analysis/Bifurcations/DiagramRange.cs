using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Analysis.Bifurcations;

/// <summary>The values of the parameter that a diagram shows.</summary>
internal readonly record struct DiagramRange(double From, double To)
{
    // The room beyond the outermost bifurcations and beyond the present value, as shares of the span.
    private const double Margin = 0.6;
    private const double PresentMargin = 0.05;

    // What lies within this many widths is shown too.
    private const double Nearby = 3;

    // Bifurcations that are this close, beside their size, are at one value.
    private const double SameValue = 1e-9;

    public double Width => To - From;

    /// <summary>Refuses ends that the parameter cannot take, or that leave nothing between them.</summary>
    public static void Check(ModelInput input, double? from, double? to)
    {
        var low = from is { } a ? input.Check(a) : input.Minimum;
        var high = to is { } b ? input.Check(b) : input.Maximum;
        if (!(low < high))
        {
            throw new InputException(
                $"the range of {input.Name}, from {Spelling.Number(low)} to {Spelling.Number(high)}, is empty; "
                    + "'from' must be less than 'to'");
        }
    }

    /// <summary>Completes what the user left open, so as to hold every bifurcation with room on both sides.</summary>
    public static DiagramRange Choose(
        ModelInput input, double? from, double? to, double present, IEnumerable<double> bifurcations)
    {
        var least = from ?? input.Minimum;
        var most = to ?? input.Maximum;
        var (low, high) = Around(
            [.. bifurcations.Where(value => value >= least && value <= most)],
            Math.Clamp(present, least, most),
            input.Minimum < 0);

        // Most of a finite range might as well be all of it.
        return most - least < Nearby * (high - low)
            ? new DiagramRange(least, most)
            : new DiagramRange(from ?? Math.Max(low, least), to ?? Math.Min(high, most));
    }

    public double At(double share) => share >= 1 ? To : From + (share * Width);

    public bool Contains(double value) => value >= From && value <= To;

    private static (double Low, double High) Around(double[] features, double present, bool isSigned)
    {
        var low = features.DefaultIfEmpty(present).Min();
        var high = features.DefaultIfEmpty(present).Max();
        var size = Math.Max(Math.Max(Math.Abs(low), Math.Abs(high)), isSigned ? Math.Abs(present) : 0);
        var margin = high - low > SameValue * size ? Margin * (high - low)
            : size > 0 ? size
            : present != 0 ? Math.Abs(present)
            : 1;
        low -= margin;
        high += margin;
        var width = high - low;
        var isNear = present > low - (Nearby * width) && present < high + (Nearby * width);
        return isNear
            ? (Math.Min(low, present - (PresentMargin * width)), Math.Max(high, present + (PresentMargin * width)))
            : (low, high);
    }
}
