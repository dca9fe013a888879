using Sweep.Explorer.Maps;
using Sweep.Explorer.Views;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Maps;
using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Explorer.Downloads;

/// <summary>A finished picture as the figure that a report would have.</summary>
internal static class MapFigure
{
    public static Chart Of(Scene scene, MapPicture picture)
    {
        var set = scene.Values.ExceptBy(scene.Drawn.Select(input => input.Name), pair => pair.Key)
            .Select(pair => $"{pair.Key} = {Wording.Input(pair.Value)}");
        var draws = scene.Drawn.Count == 0
            ? ""
            : $"{Wording.Count(scene.Draws, "draw")} of {Wording.List(scene.Drawn.Select(input => input.Name))}";
        var held = Wording.List(set) is [_, ..] list ? $" with {list}" : "";
        var chart = picture.IsCurve ? Curve(scene, picture) : Map(scene, picture);
        var edited = scene.Workspace.IsEdited ? " as edited" : "";
        return chart with { Notes = [scene.Model.Name + edited + held, draws] };
    }

    private static Chart Map(Scene scene, MapPicture picture)
    {
        Side SideOf(int side) => new(
            scene.Axes[side].Name,
            picture.Side(side),
            Array.ConvertAll(MapPicture.ValuesOf(scene.Axes[side]), Wording.Input));
        var slice = new Slice(SideOf(0), SideOf(1), [], [picture.Layer]);
        return HeatMap.Of(picture.Title, [slice], 0, [new Overlay(picture.Curves, picture.BestFit)], picture.IsR0);
    }

    private static Chart Curve(Scene scene, MapPicture picture)
    {
        var layer = picture.Layer;
        var series = new Series(layer.Name, MapPicture.ValuesOf(scene.Axes[0]), layer.Values, Theme.Series(0))
        {
            Failed = Array.ConvertAll(layer.Values, MapLayer.IsFailure),
        };
        var chart = new LineChart(picture.Side(0), new ChartAxis(layer.Name, picture.ValueScale), [series]);
        Pen PenOf(Curve curve) => new(Theme.Ink, 1.4, curve.Dashes);
        void Paint(Panel panel)
        {
            foreach (var curve in picture.Curves)
            {
                foreach (var upright in curve.Segments)
                {
                    panel.Vertical(upright[0].X, PenOf(curve));
                }
            }

            chart.Plot.Paint(panel);
        }

        var uprights = picture.Curves.Select(curve => LegendEntry.Line(curve.Name, PenOf(curve)));
        return new Chart(picture.Title, [chart.Plot with { Paint = Paint }])
        {
            Legend = [.. chart.Legend(""), .. uprights],
        };
    }
}
