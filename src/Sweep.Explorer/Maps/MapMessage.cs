using System.Runtime.InteropServices;
using Sweep.Analysis.Scenarios;
using Sweep.Explorer.Http;
using Sweep.Explorer.Views;
using Sweep.Models.Outputs;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Maps;
using Sweep.Studies.Chunks;
using Sweep.Studies.Definition;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;
using Sweep.Symbolic;

namespace Sweep.Explorer.Maps;

/// <summary>
/// A picture as the page paints it: places as shares of the plot's width and height, and colours as levels of a
/// palette. The scales and colours are those of the reports.
/// </summary>
internal sealed class MapMessage(Scene scene, MapPicture picture)
{
    private const byte MissingLevel = ColorScale.Levels;
    private const byte FailedLevel = ColorScale.Levels + 1;
    private const int WantedTicks = 6;

    /// <summary>Finer than a pixel of any screen.</summary>
    private const int PlaceDecimals = 4;

    private readonly Coloring coloring = ColoringOf(scene, picture);
    private readonly ChartAxis across = picture.Side(0);
    private readonly ChartAxis up = picture.IsCurve ? new(picture.Layer.Name, picture.ValueScale) : picture.Side(1);

    /// <summary>Whether R0 is sent beside the values.</summary>
    private bool HasR0 => picture.R0.Length > 0 && scene.Output.SoleMeasure != new Measure(MeasureKind.R0);

    public static Message Of(Scene scene, MapProgress step)
    {
        var message = step.Picture is null ? null : new MapMessage(scene, step.Picture);
        return new Message(json =>
        {
            json.Key("progress").Number(step.Share);
            json.Key("isDone").Boolean(step.IsDone);
            json.Key("compiled").Integer(scene.Workspace.Programs.Compiled);
            json.Key("jitted").Integer(step.Jitted);
            json.Key("picture").Members(message is null ? null : new[] { message }, one => one.Write(json));
        })
        {
            Attachment = message?.Cells() ?? [],
        };
    }

    /// <summary>The colours of a picture: the range that the view holds, or else that of its values.</summary>
    private static Coloring ColoringOf(Scene scene, MapPicture picture)
    {
        if (scene.View.Colors is not { } held || picture.Layer is { Categories.Count: > 0 } or { IsShare: true })
        {
            return Coloring.Of([picture.Layer], picture.IsR0);
        }

        var axis = new NumberScale(held.From, held.To, held.Log);
        var scale = picture.IsR0 ? ColorScale.Centred(axis, 1) : ColorScale.Rising(axis);
        return new Coloring(scale.Colors, scale.Level, scale, []);
    }

    private static void WriteTicks(JsonWriter json, Scale scale) =>
        json.Key("ticks").Objects(scale.Ticks(WantedTicks), tick =>
        {
            json.Key("at").Number(Math.Round(tick.Position, PlaceDecimals));
            json.Key("text").Text(tick.Text);
        });

    /// <summary>The cells' values, then their R0, their levels and the numbers of their failures.</summary>
    private byte[] Cells()
    {
        var values = picture.Layer.Values;
        var levels = new byte[values.Length];
        for (var cell = 0; cell < values.Length; cell++)
        {
            levels[cell] = !double.IsNaN(values[cell]) ? coloring.Level(values[cell])
                : MapLayer.IsFailure(values[cell]) ? FailedLevel
                : MissingLevel;
        }

        return
        [
            .. MemoryMarshal.AsBytes(values.AsSpan()),
            .. MemoryMarshal.AsBytes(HasR0 ? picture.R0.AsSpan() : []),
            .. levels,
            .. MemoryMarshal.AsBytes(picture.Failures.AsSpan()),
        ];
    }

    private void Write(JsonWriter json)
    {
        var layer = picture.Layer;
        json.Key("title").Text(picture.Title);
        json.Key("name").Text(layer.Name);
        json.Key("isShare").Boolean(layer.IsShare);
        json.Key("hasR0").Boolean(HasR0);
        json.Key("draws").Integer(scene.Drawn.Count > 0 ? scene.Draws : 0);
        json.Key("categories").List(layer.Categories, json.Text);
        json.Key("x").Members(() => WriteSide(json, across, scene.Axes[0], picture.Grid.Columns));
        json.Key("y").Members(() => WriteSide(json, up, scene.Axes.ElementAtOrDefault(1), picture.Grid.Rows));
        json.Key("palette").List(Palette(), color => json.Integer(color.Rgb));
        json.Key("bar").Members(coloring.Bar is null || picture.IsCurve ? null : new[] { coloring.Bar.Axis }, axis =>
        {
            json.Key("from").Number(axis.From);
            json.Key("to").Number(axis.To);
            json.Key("log").Boolean(axis.IsLog);
            WriteTicks(json, axis);
        });
        json.Key("areas").Objects(Areas(), area =>
        {
            json.Key("name").Text(area.Name);
            json.Key("color").Text(area.Color.Hex);
        });
        json.Key("curves").Objects(picture.Curves, curve => WriteCurve(json, curve));
        json.Key("heights").List(picture.IsCurve ? layer.Values : null, value => json.Number(up.Scale.Position(value)));
        json.Key("best").List(picture.BestFit is { } best ? Places([best]) : null, place => json.Number(place));
        json.Key("failures").Objects(FailureCounts(), failure =>
        {
            json.Key("code").Integer((int)failure.Key);
            json.Key("reason").Text(failure.Key.Reason());
            json.Key("cells").Integer(failure.Value);
        });
        json.Key("followers").ByName(Followers());
    }

    private static void WriteSide(JsonWriter json, ChartAxis side, Axis? axis, int[] computed)
    {
        json.Key("name").Text(axis?.Name ?? "");
        json.Key("label").Text(side.Label);
        json.Key("log").Boolean(axis?.IsLog ?? false);
        json.Key("values").List(axis is null ? [0] : MapPicture.ValuesOf(axis), value => json.Number(value));
        json.Key("computed").List(computed, point => json.Integer(point));
        WriteTicks(json, side.Scale);
    }

    private void WriteCurve(JsonWriter json, Curve curve)
    {
        json.Key("name").Text(curve.Name);
        json.Key("dashes").List(curve.Dashes ?? [], length => json.Number(length));
        json.Key("lines").List(curve.Segments, line => json.List(Places(line), place => json.Number(place)));
    }

    /// <summary>Across and up in turn.</summary>
    private IEnumerable<double> Places(IEnumerable<Point> points)
    {
        foreach (var point in points)
        {
            yield return Math.Round(across.Scale.Position(point.X), PlaceDecimals);
            yield return Math.Round(picture.IsCurve ? point.Y : up.Scale.Position(point.Y), PlaceDecimals);
        }
    }

    private Color[] Palette() =>
    [
        .. coloring.Colors,
        .. Enumerable.Repeat(Theme.White, MissingLevel - coloring.Colors.Count),
        Theme.Missing,
        Theme.Failed,
    ];

    private IEnumerable<(string Name, Color Color)> Areas()
    {
        foreach (var entry in picture.IsCurve ? [] : coloring.Legend)
        {
            yield return (entry.Text, picture.Layer.Categories.Count > 0 ? Theme.Category(entry.Text) : Theme.Sky);
        }

        var values = picture.Layer.Values;
        if (!picture.IsCurve && Array.Exists(values, value => double.IsNaN(value) && !MapLayer.IsFailure(value)))
        {
            yield return ("missing (no such value)", Theme.Missing);
        }

        if (Array.Exists(values, MapLayer.IsFailure))
        {
            yield return ("failed", Theme.Failed);
        }
    }

    private IEnumerable<KeyValuePair<Failure, int>> FailureCounts() => EvaluatedChunk.CountFailed(picture.Failures) == 0
        ? []
        : picture.Failures.Where(failure => failure != Failure.None).CountBy(failure => failure);

    /// <summary>
    /// The inputs that have moved because others did, as <c>S(0) = N - I(0)</c> does. NaN is one that follows an axis.
    /// </summary>
    private IEnumerable<KeyValuePair<string, double>> Followers()
    {
        var sliders = scene.Workspace.Sliders.Where(slider => slider.Group != "" && !scene.Given.Contains(slider.Name))
            .ToList();
        if (sliders.Count == 0)
        {
            return [];
        }

        var varied = scene.Axes.Select(axis => axis.Name).Concat(scene.Drawn.Select(input => input.Name));
        var values = new ModelFamily(scene.Model, scene.Values, [.. varied])
            .Bind([.. sliders.Select(slider => Expr.Variable(slider.Name))]);
        return sliders.Zip(values)
            .Where(pair => !(pair.Second.IsConstant && pair.Second.Value.Equals(pair.First.Value)))
            .Select(pair =>
                KeyValuePair.Create(pair.First.Name, pair.Second.IsConstant ? pair.Second.Value : double.NaN));
    }
}
