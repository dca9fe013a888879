using CsCheck;
using Sweep.Models;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Flows;
using Sweep.Reporting.Typesetting;

namespace Sweep.Reporting.Tests;

public sealed class FlowDiagramTests
{
    public static TheoryData<string> BuiltIn => [.. Model.BuiltInNames];

    [Fact]
    public void The_matching_terms_of_equations_become_arrows()
    {
        var graph = FlowGraph.Of(Model.Load("sisv"));
        Assert.Equal(
            ["I>", "I>S", "S>", "S>I!", "S>V", "V>", "V>I!", "V>S", ">S"],
            graph.Transfers.OrderBy(one => one.From is null).ThenBy(Ends, StringComparer.Ordinal).Select(Ends));
        Assert.Equal("φS", Rate(graph.Transfers.Single(one => Ends(one) == "S>V")));
    }

    [Fact]
    public void An_indexed_state_is_one_box_and_an_indexed_flow_one_arrow()
    {
        var graph = FlowGraph.Of(Model.Parse("""
            index i, j = 1..30
            S[i] -> I[i]: b*S[i]*sum(j, I[j])/(1 + b)
            I[i] -> S[i]: g*I[i]
            I[i] -> S[i]: b*I[i]^2
            b = 1
            g = 1
            """));
        Assert.Equal(["S", "I"], graph.Compartments.Select(box => box.Name));
        Assert.Equal(["bSiΣjIj/(1 + b)", "gIi + bIi2"], graph.Transfers.Select(Rate));
    }

    [Theory]
    [MemberData(nameof(BuiltIn))]
    public void Nothing_overlaps_and_each_arrow_joins_its_own_boxes(string name)
    {
        var graph = FlowGraph.Of(Model.Load(name));
        foreach (var layout in new[] { false, true }.Select(new FlowDiagram(name, graph).Layout))
        {
            var boxes = layout.Boxes.Concat(layout.Routes.Select(route => route.Label)).ToList();
            Assert.All(boxes, (box, i) => Assert.DoesNotContain(boxes.Take(i), other => box.IsWithin(-1, other)));

            string At(Point point) => graph.Compartments
                .Where((_, i) => layout.Boxes[i].IsWithin(1, Box.Around(point, 0, 0)))
                .SingleOrDefault()?.Name;
            Assert.Equal(
                graph.Transfers.Select(one => (one.From?.Name, one.To?.Name)),
                layout.Routes.Select(route => (At(route.Shaft[0]), At(route.Tip))));
        }
    }

    [Fact]
    public void Any_set_of_flows_is_drawn_within_its_sheet()
    {
        // The state 0 stands for births and deaths, and a flow within one name goes from one element to the other.
        var flow = Gen.Select(Gen.Int[0, 6], Gen.Int[0, 6]).Where(ends => ends != (0, 0));
        flow.List[1, 14].Check(40, flows =>
        {
            static string End(int state, string label) => state == 0 ? "" : $"X{state}[{label}]";
            var lines = flows.Select(ends => $"{End(ends.Item1, "a")} -> {End(ends.Item2, "b")}: k");
            var drawing = FlowDiagram.Of(Model.Parse($"index i = a, b\nk = 1\n{string.Join('\n', lines)}"))
                .Chart()
                .Draw();
            var arrows = drawing.Shapes.OfType<Polyline>().ToList();
            Assert.Equal(flows.Distinct().Count(), arrows.Count);
            Assert.All(arrows.SelectMany(arrow => arrow.Points), point =>
            {
                Assert.InRange(point.X, 0, drawing.Width);
                Assert.InRange(point.Y, 0, drawing.Height);
            });
        });
    }

    [Fact]
    public void A_model_of_too_many_states_has_no_diagram() =>
        Assert.Null(FlowDiagram.Of(Model.Parse(TestModels.AgeStructured())));

    private static string Ends(Transfer one) => $"{one.From?.Name}>{one.To?.Name}{(one.IsInfection ? "!" : "")}";

    private static string Rate(Transfer one) => string.Concat(InlineMath.Of(one.Rate).Select(run => run.Text));
}
