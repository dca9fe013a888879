using Sweep.Models;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Typesetting;

namespace Sweep.Reporting.Flows;

/// <summary>A model's compartments as boxes, and its flows as arrows that are labelled with their rates.</summary>
internal sealed class FlowDiagram : IDrawable
{
    private const double Margin = 18;
    private const double BoxHeight = 38;
    private const double LineHeight = 20;

    /// <summary>A diagram that is wider from left to right is turned to run down the page.</summary>
    private const double MaxWidth = 1100;

    /// <summary>A wider rate would stretch its arrow, so it gets a number and is written out below.</summary>
    private const double MaxRateWidth = 150;

    private static readonly TextStyle StateStyle = new(17, Theme.Ink, IsBold: true);
    private static readonly TextStyle RateStyle = new(14, Theme.Ink);

    private readonly string title;
    private readonly FlowGraph graph;
    private readonly List<List<TextRun>> rates = [];
    private readonly List<List<TextRun>> key = [];

    public FlowDiagram(string title, FlowGraph graph)
    {
        this.title = title;
        this.graph = graph;
        foreach (var rate in graph.Transfers.Select(transfer => InlineMath.Of(transfer.Rate)))
        {
            if (TextRun.Width(rate, RateStyle) <= MaxRateWidth)
            {
                rates.Add(rate);
                continue;
            }

            rates.Add([new($"[{key.Count + 1}]")]);
            key.Add([new($"[{key.Count + 1}]\u00A0\u00A0"), .. rate]);
        }
    }

    public static Figure? Of(Model model) => FlowGraph.Of(model) is { } graph
        ? new Figure(
            "flow-diagram",
            "Each arrow is labelled with the whole rate of its flow. Infected states and new infections are orange, "
                + "and a state that only counts, such as the dead, is grey.",
            () => new FlowDiagram($"The flows of {model.Name}", graph))
        : null;

    public Drawing Draw()
    {
        var layout = Layout(isDownward: false);
        if (Bounds(layout).Width > MaxWidth
            && Layout(isDownward: true) is var turned
            && Bounds(turned).Width < Bounds(layout).Width)
        {
            layout = turned;
        }

        var bounds = Bounds(layout);
        var width = key.Select(line => TextRun.Width(line, RateStyle)).Append(bounds.Width).Max() + (2 * Margin);
        var left = (width - bounds.Width) / 2;
        Point Moved(Point point) => new(point.X - bounds.Left + left, point.Y - bounds.Top + Margin);
        List<Shape> shapes = [];
        foreach (var (compartment, box) in graph.Compartments.Zip(layout.Boxes))
        {
            var centre = Moved(box.Centre);
            var hue = compartment.IsInfected ? Theme.Vermilion : compartment.IsTally ? Theme.Muted : Theme.Blue;
            shapes.Add(new Polygon([.. box.Corners.Select(Moved)], Theme.White.Toward(hue, 0.13), new Pen(hue, 1.5)));
            shapes.Add(
                new MathLabel(InlineMath.Of(compartment.Symbol), centre with { Y = centre.Y + 5.5 }, StateStyle));
        }

        for (var i = 0; i < graph.Transfers.Count; i++)
        {
            var transfer = graph.Transfers[i];
            var route = layout.Routes[i];
            var color = transfer.IsInfection ? Theme.Vermilion
                : transfer is { From: not null, To: not null } ? Theme.Ink
                : Theme.Muted;
            var centre = Moved(route.Label.Centre);
            shapes.Add(new Polyline([.. route.Shaft.Select(Moved)], new Pen(color, 1.4)));
            shapes.Add(Polygon.Arrowhead(Moved(route.Shaft[^1]), Moved(route.Tip), LayeredGraph.HeadLength + 1, color));
            shapes.Add(new MathLabel(rates[i], centre with { Y = centre.Y + 4.5 }, RateStyle));
        }

        var bottom = bounds.Height + (2 * Margin);
        shapes.AddRange(
            key.Select((line, i) =>
                new MathLabel(line, new(Margin, bottom + 6 + (i * LineHeight)), RateStyle, IsCentred: false)));
        return new Drawing(
            title, (int)Math.Ceiling(width), (int)Math.Ceiling(bottom + (key.Count * LineHeight)), shapes);
    }

    private static Box Bounds(LayeredGraph layout) => Box.Holding(
    [
        .. layout.Boxes.Concat(layout.Routes.Select(route => route.Label)).SelectMany(box => box.Corners),
        .. layout.Routes.SelectMany(route => route.Shaft.Append(route.Tip)),
    ]);

    /// <summary>A box for each compartment and a route for each transfer, in their order.</summary>
    public LayeredGraph Layout(bool isDownward)
    {
        var (tight, isCrowded) = Layout(isDownward, spacing: 44);
        return isCrowded ? Layout(isDownward, spacing: 80).Layout : tight;
    }

    private (LayeredGraph Layout, bool IsCrowded) Layout(bool isDownward, double spacing)
    {
        var sizes = graph.Compartments.Select(compartment =>
            new Box(0, 0, Math.Max(50, TextRun.Width(InlineMath.Of(compartment.Symbol), StateStyle) + 20), BoxHeight));
        var labels = rates.ConvertAll(rate => new Box(0, 0, TextRun.Width(rate, RateStyle) + 8, LineHeight));
        List<Compartment> compartments = [.. graph.Compartments];
        int NumberOf(Compartment compartment) => compartments.FindIndex(other => other.Name == compartment.Name);
        List<Link> links = [];
        for (var i = 0; i < graph.Transfers.Count; i++)
        {
            if (graph.Transfers[i] is { From: { } from, To: { } to })
            {
                // Authors list states in the order of the disease, so the arrows that follow it are kept straight.
                var weight = NumberOf(to) == NumberOf(from) + 1 ? 3 : 1;
                links.Add(new Link(NumberOf(from), NumberOf(to), labels[i], weight));
            }
        }

        var layout = LayeredGraph.Of([.. sizes], links, isDownward, spacing);
        Box BoxOf(Compartment compartment) => layout.Boxes[NumberOf(compartment)];
        var space = new FreeSpace(layout);

        // An open arrow has fewer places to choose from than a label has, so it chooses first.
        var routes = graph.Transfers.Select((transfer, i) => transfer is { From: not null, To: not null }
            ? null
            : space.OpenArrow(BoxOf(transfer.From ?? transfer.To!), labels[i], transfer.From is null, isDownward))
            .ToList();
        foreach (var route in layout.Routes)
        {
            routes[routes.IndexOf(null)] = space.Labelled(route);
        }

        return (layout with { Routes = [.. routes.OfType<Route>()] }, space.IsCrowded);
    }
}
