using Sweep.Analysis.Bifurcations;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Bifurcations;

/// <summary>
/// The diagram that papers print: prevalence against R0 and against the parameter, solid where stable and dashed where
/// not.
/// </summary>
internal static class BifurcationFigures
{
    /// <summary>A band narrower than this share of the axis gets a close-up.</summary>
    private const double NarrowBand = 0.06;

    /// <summary>The share of the axis at either end that counts as its edge.</summary>
    private const double Edge = 0.02;

    /// <summary>R0 at the threshold and at a fold is found to about this.</summary>
    private const double Rounding = 1e-9;

    private static readonly Color Shade = Theme.Orange.Faded(0.2);
    private static readonly Pen Present = new(Theme.Muted, 1.2, Theme.Dotted);

    public static IEnumerable<Figure> Of(BifurcationDiagram diagram)
    {
        var points = diagram.Branches.SelectMany(branch => branch.Points).ToList();
        var reading = "Solid lines are stable equilibria and dashed lines unstable ones."
            + (diagram.CriticalR0 < 1 ? " In the shaded band, endemic equilibria exist although R0 is below 1." : "");
        var (min, max) = NumberScale.Extent(points.Select(point => point.R0));
        if (min <= max)
        {
            yield return new Figure("bifurcation-R0", reading, () =>
                Draw(diagram, "Prevalence against R0", Across("R0", min, max), point => point.R0, diagram.R0));
        }

        var title = $"Prevalence against {diagram.Parameter}";
        var parameter = Across(Captions.Input(diagram.Model, diagram.Parameter), diagram.From, diagram.To);
        yield return new Figure(
            "bifurcation-parameter", reading, () => Draw(diagram, title, parameter, at => at.Parameter, diagram.Value));
        if (diagram.CriticalR0 is { } critical and < 1
            && critical >= min
            && 1 - critical < NarrowBand * (max - min))
        {
            var near = Across("R0", critical - (0.5 * (1 - critical)), 1 + (0.5 * (1 - critical)));
            yield return new Figure("bifurcation-close-up", reading, () =>
                Draw(diagram, "Close to the threshold", near, point => point.R0, diagram.R0));
        }
    }

    public static string NameOf(BifurcationKind kind) => kind switch
    {
        BifurcationKind.Transcritical => "transcritical",
        BifurcationKind.Fold => "fold",
        _ => "Hopf",
    };

    private static string NameOf(BranchKind kind, bool isStable) =>
        $"{(isStable ? "stable" : "unstable")} {(kind == BranchKind.Endemic ? "endemic" : "disease-free")}";

    private static ChartAxis Across(string label, double from, double to) =>
        new(label, new NumberScale(from, to, isLog: to > 300 * from));

    private static Marker MarkerOf(BifurcationKind kind) => kind switch
    {
        BifurcationKind.Transcritical => Markers.Square(Theme.White),
        BifurcationKind.Fold => Markers.Disc(Theme.Orange),
        _ => Markers.Diamond(Theme.Green),
    };

    private static Pen PenOf(BranchKind kind, bool isStable) =>
        new(
            kind == BranchKind.Endemic ? Theme.Vermilion : Theme.Blue,
            isStable ? 2.6 : 2,
            isStable ? null : Theme.Dashed);

    private static Chart Draw(
        BifurcationDiagram diagram, string title, ChartAxis across, Func<BranchPoint, double> x, double? present)
    {
        bool InView(double value) => across.Scale.Position(value) is >= -Rounding and <= 1 + Rounding;
        var segments = diagram.Branches.SelectMany(BranchSegment.Of).ToList();
        var shown = diagram.Points.Where(point => InView(x(point.Equilibrium))).ToList();
        var band = Band(diagram);
        var (top, highest) = Height(
            [.. segments
                .SelectMany(segment => segment.Points)
                .Select(point => (across.Scale.Position(x(point)), point.Prevalence))],
            shown);
        var up = new ChartAxis(Captions.Prevalence(diagram.Model), new NumberScale(-0.04 * top, 1.06 * top));
        var plot = new Plot(across, up, panel =>
        {
            band.ForEach(part => panel.Rectangle(x(part.From), x(part.To), -top, 2 * top, Shade));
            panel.Vertical(present ?? double.NaN, Present);
            segments.ForEach(part =>
                panel.Line(
                    part.Points.ConvertAll(point => x(point)),
                    part.Points.ConvertAll(point => point.Prevalence),
                    PenOf(part.Kind, part.IsStable)));
            shown.ForEach(point =>
                panel.Mark(x(point.Equilibrium), point.Equilibrium.Prevalence, MarkerOf(point.Kind)));
        });
        List<LegendEntry> legend =
        [
            .. segments.Select(part => (part.Kind, part.IsStable)).Distinct()
                .OrderBy(part => (part.Kind == BranchKind.Endemic, !part.IsStable))
                .Select(part => LegendEntry.Line(NameOf(part.Kind, part.IsStable), PenOf(part.Kind, part.IsStable))),
            .. shown.Select(point => point.Kind).Distinct()
                .Select(kind => LegendEntry.Symbol(NameOf(kind), MarkerOf(kind))),
            .. band.Take(1).Select(_ => LegendEntry.Area("R0c ≤ R0 < 1", Shade)),
            .. InView(present ?? double.NaN)
                ? [LegendEntry.Line("present value", Present)]
                : Array.Empty<LegendEntry>(),
        ];
        var critical = diagram.CriticalR0 is { } value ? $"; R0c = {Wording.NearOne(value)}" : "";
        string[] notes =
        [
            $"{diagram.Model.Name} as {diagram.Parameter} moves{critical}",
            highest > top ? $"At the edge, the prevalence rises beyond the figure to {Wording.Number(highest)}" : "",
            diagram.IsComplete ? "" : "Incomplete: a branch could not be followed to its end",
        ];
        return new Chart(title, [plot]) { Notes = notes, Legend = legend };
    }

    /// <summary>
    /// The top of the axis, and the highest prevalence in view. They differ where a branch soars at the very edge,
    /// as it does when a recovery rate nears zero, and would flatten all the rest.
    /// </summary>
    private static (double Top, double Highest) Height(
        List<(double Position, double Prevalence)> points, List<BifurcationPoint> marked)
    {
        double Highest(double margin) => points
            .Where(point => point.Position >= margin && point.Position <= 1 - margin)
            .Select(point => point.Prevalence)
            .Concat(marked.Select(point => point.Equilibrium.Prevalence))
            .Append(0)
            .Max();
        var highest = Highest(-Rounding);
        var inner = Highest(Edge);
        return (inner > 0 && highest > 8 * inner ? inner : highest > 0 ? highest : 1, highest);
    }

    /// <summary>
    /// The ranges of the parameter where R0c ≤ R0 &lt; 1. Folds and thresholds are among the points, so they end
    /// exactly.
    /// </summary>
    private static List<(BranchPoint From, BranchPoint To)> Band(BifurcationDiagram diagram)
    {
        var band = new List<(BranchPoint From, BranchPoint To)>();
        var isOpen = false;
        foreach (var point in diagram.Branches.SelectMany(branch => branch.Points).OrderBy(point => point.Parameter))
        {
            var isWithin = diagram.CriticalR0 < 1
                && point.R0 >= diagram.CriticalR0 - Rounding
                && point.R0 <= 1 + Rounding;
            if (isWithin && isOpen)
            {
                band[^1] = (band[^1].From, point);
            }
            else if (isWithin)
            {
                band.Add((point, point));
            }

            isOpen = isWithin;
        }

        return band;
    }
}
