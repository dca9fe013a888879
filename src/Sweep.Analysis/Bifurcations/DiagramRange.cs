using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Analysis.Bifurcations;

/// <summary>The values of the parameter that a diagram shows.</summary>
internal readonly record struct DiagramRange(double From, double To)
{
    public double Width => To - From;

    /// <summary>Refuses ends that the parameter cannot take, or that leave nothing between them.</summary>
    public static void Check(ModelInput input, double? from, double? to)
    {
        var (low, high) = (from is { } a ? input.Check(a) : input.Minimum, to is { } b ? input.Check(b) : input.Maximum);
        if (!(low < high))
        {
            throw new InputException($"{input.Name} has no room to move from {Spelling.Number(low)} to {Spelling.Number(high)}; 'from' must be less than 'to'");
        }
    }

    /// <summary>Completes what the user left open, so as to hold every bifurcation with room on both sides.</summary>
    public static DiagramRange Choose(ModelInput input, double? from, double? to, double present, IEnumerable<double> bifurcations)
    {
        var (least, most) = (from ?? input.Minimum, to ?? input.Maximum);
        var (low, high) = Around([.. bifurcations.Where(value => value >= least && value <= most)], Math.Clamp(present, least, most), input.Minimum < 0);

        // Most of a finite range might as well be all of it.
        if (most - least < 3 * (high - low))
        {
            (low, high) = (least, most);
        }

        return new DiagramRange(from ?? Math.Max(low, least), to ?? Math.Min(high, most));
    }

    public double At(double share) => share >= 1 ? To : From + (share * Width);

    public bool Contains(double value) => value >= From && value <= To;

    private static (double Low, double High) Around(double[] features, double present, bool isSigned)
    {
        var (low, high) = features.Length == 0 ? (present, present) : (features.Min(), features.Max());
        var size = Math.Max(Math.Max(Math.Abs(low), Math.Abs(high)), isSigned ? Math.Abs(present) : 0);
        var margin = high - low > 1e-9 * size ? 0.6 * (high - low) : size > 0 ? size : present != 0 ? Math.Abs(present) : 1;
        (low, high) = (low - margin, high + margin);
        var width = high - low;
        var isNear = present > low - (3 * width) && present < high + (3 * width);
        return isNear ? (Math.Min(low, present - (0.05 * width)), Math.Max(high, present + (0.05 * width))) : (low, high);
    }
}
