using Sweep.Models;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Completes the ranges of a plane that the user left open, so that they hold its curves.</summary>
internal static class PlaneRanges
{
    // A finite range is shown whole unless it is this many times as wide as what happens in it.
    private const double MaxWaste = 20;

    // A bifurcation this many times as far out as the typical one is running off to infinity, and sets no range.
    private const double Runaway = 5;

    // The first input's bifurcations are found where the second has cut its range into this many parts.
    private const int Parts = 8;

    /// <summary>The second input's range, from its own diagram at the first one's present value.</summary>
    public static DiagramRange Up(PlaneSlices slices, ModelInput input, double[] present, double? from, double? to)
    {
        var bifurcations = from is null || to is null ? slices.Bifurcations(1, present[0]) : [];
        var own = DiagramRange.Choose(input, from, to, present[1], bifurcations);
        bool IsNear(double end) => Math.Abs(end - own.At(0.5)) < MaxWaste * own.Width;
        return new DiagramRange(
            from ?? (IsNear(input.Minimum) ? input.Minimum : Math.Min(own.From, present[1])),
            to ?? (IsNear(input.Maximum) ? input.Maximum : Math.Max(own.To, present[1])));
    }

    /// <summary>The first input's range, from its diagrams all over the second one's.</summary>
    public static DiagramRange Across(
        PlaneSlices slices, ModelInput input, double present, double? from, double? to, DiagramRange up)
    {
        var cuts = Enumerable.Range(1, from is null || to is null ? Parts - 1 : 0);
        var values = cuts.SelectMany(cut => slices.Bifurcations(0, up.At((double)cut / Parts))).ToList();
        var typical = values.Select(Math.Abs).Order().ElementAtOrDefault(values.Count / 2);
        return DiagramRange.Choose(
            input, from, to, present, values.Where(value => Math.Abs(value) <= Runaway * typical));
    }
}
