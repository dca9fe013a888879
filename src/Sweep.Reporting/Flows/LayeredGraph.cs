using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;
using Sweep.Reporting.Drawings;
using Edge = Microsoft.Msagl.Core.Layout.Edge;
using Label = Microsoft.Msagl.Core.Layout.Label;
using Node = Microsoft.Msagl.Core.Layout.Node;
using Place = Microsoft.Msagl.Core.Geometry.Point;

namespace Sweep.Reporting.Flows;

/// <summary>An edge between two boxes, by their numbers, with the size of its label.</summary>
internal sealed record Link(int From, int To, Box Label, int Weight);

/// <summary>An arrow's shaft, the tip of its head, and the room for its label.</summary>
internal sealed record Route(IReadOnlyList<Point> Shaft, Point Tip, Box Label);

/// <summary>Boxes and labelled arrows, as MSAGL's layered (Sugiyama) layout places them.</summary>
internal sealed record LayeredGraph(IReadOnlyList<Box> Boxes, IReadOnlyList<Route> Routes)
{
    public const double HeadLength = 9;

    private const int PointsPerBend = 10;

    /// <param name="sizes">The size of each box.</param>
    /// <param name="links">The arrows.</param>
    /// <param name="isDownward">Whether the arrows run from the top down, and not from left to right.</param>
    /// <param name="spacing">The room between boxes that stand side by side across the flow.</param>
    public static LayeredGraph Of(IReadOnlyList<Box> sizes, IReadOnlyList<Link> links, bool isDownward, double spacing)
    {
        var graph = new GeometryGraph();
        var nodes = sizes
            .Select(size => new Node(CurveFactory.CreateRectangle(size.Width, size.Height, default)))
            .ToList();
        var edges = links.Select(link => EdgeOf(link, nodes)).ToList();
        nodes.ForEach(graph.Nodes.Add);
        edges.ForEach(graph.Edges.Add);
        var settings = new SugiyamaLayoutSettings
        {
            NodeSeparation = spacing,
            LayerSeparation = isDownward ? 36 : 30,
            MinNodeWidth = 0,
            MinNodeHeight = 0,
            Transformation = PlaneTransformation.Rotation(isDownward ? 0 : Math.PI / 2),
        };
        new LayeredLayout(graph, settings).Run();
        return new LayeredGraph(
            nodes.ConvertAll(node => Box.Around(Flipped(node.Center), node.Width, node.Height)),
            [.. edges.Zip(links, (edge, link) => new Route(
                [.. Points(edge.Curve)],
                Flipped(edge.EdgeGeometry.TargetArrowhead.TipPosition),
                Box.Around(Flipped(edge.Label.Center), link.Label.Width, link.Label.Height)))]);
    }

    private static Edge EdgeOf(Link link, List<Node> nodes)
    {
        var edge = new Edge(nodes[link.From], nodes[link.To]) { Weight = link.Weight };
        edge.Label = new Label(link.Label.Width, link.Label.Height, edge);
        edge.EdgeGeometry.TargetArrowhead = new Arrowhead { Length = HeadLength };
        return edge;
    }

    /// <summary>MSAGL's y runs upward, and a drawing's downward.</summary>
    private static Point Flipped(Place place) => new(place.X, -place.Y);

    private static IEnumerable<Point> Points(ICurve curve) => curve switch
    {
        Curve joined => joined.Segments.SelectMany(Points),
        LineSegment => [Flipped(curve.Start), Flipped(curve.End)],
        _ => Enumerable.Range(0, PointsPerBend + 1).Select(i =>
            Flipped(curve[double.Lerp(curve.ParStart, curve.ParEnd, (double)i / PointsPerBend)])),
    };
}
