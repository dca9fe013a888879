using Sweep.Reporting.Text;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Runs;

/// <summary>A layer of a study's grid that gets a figure.</summary>
/// <param name="Name">Labels its axis or colour bar, and names its files.</param>
/// <param name="Title">The title of its figure.</param>
/// <param name="Layer">Its value in each cell.</param>
internal sealed record Quantity(string Name, string Title, MapLayer Layer)
{
    /// <summary>The output that it comes from, if one does.</summary>
    public OutputView? Output { get; init; }

    /// <summary>Whether its values are shares of a cell's draws.</summary>
    public bool IsShare { get; init; }

    /// <summary>The words that its values 0, 1, … stand for; empty for a number.</summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>The 5th and 95th percentiles about a mean.</summary>
    public (MapLayer Low, MapLayer High)? Spread { get; init; }

    /// <summary>What its figure says of failures; empty if none affects it.</summary>
    public string LeftOut { get; init; } = "";

    public bool HasFailures => LeftOut != "";

    public bool IsR0 => Output is { IsR0: true };

    public string TextAt(int cell) => Layer.Values[cell] switch
    {
        var none and double.NaN => MapLayer.IsFailure(none) ? "failed" : "missing",
        var share when IsShare => Wording.Percent(share),
        var category when Categories.Count > 0 => Categories[(int)category],
        var value => Output?.Text(value) ?? Wording.Number(value),
    };

    public static string EventOf(MapLayer chance) =>
        chance.Name == "backward" ? "of the backward regime" : $"that {chance.Name}";

    /// <summary>The failed draws that a chance does not count; empty if there are none.</summary>
    public static string LeftOutOf(MapLayer chance, RunResults results)
    {
        var known = chance.Name == "backward" ? results.Threshold?.Classified : results.Threshold?.Known;
        return results.Scenarios - known is > 0 and var failed && results.Failed > 0
            ? $"{Wording.Count(failed, "draw")} without this value left out"
            : "";
    }

    /// <summary>The chances come first. One that an output repeats is drawn once, as that output.</summary>
    public static List<Quantity> Of(RunResults results, GridMap map)
    {
        var layers = map.Layers.ToLookup(layer => layer.Name);
        var ofOutputs = OutputView.Of(results)
            .SelectMany(output => OfOutput(output, [.. layers[output.Name]]))
            .ToList();
        var chances = map.Layers.Where(layer => layer.Kind == LayerKind.Chance).Select(layer =>
            ofOutputs.Find(other => other.IsShare && other.Layer.Values.AsSpan().SequenceEqual(layer.Values))
                ?? new Quantity($"P({layer.Name})", $"The chance {EventOf(layer)}", layer)
                {
                    IsShare = true,
                    LeftOut = LeftOutOf(layer, results),
                });
        var failures = map.Layers
            .Where(layer => layer.Kind == LayerKind.Failed && results is { Failed: > 0, Study.Sampling: not null })
            .Select(layer => new Quantity("failed draws", "The share of draws that failed", layer) { IsShare = true });
        return [.. chances.Union(ofOutputs), .. failures];
    }

    /// <summary>The category that most of each cell's draws have, which makes a region map of the chances.</summary>
    private static Quantity Likeliest(OutputView output, List<MapLayer> shares)
    {
        var values = shares[0].Values.Select((first, cell) =>
            double.IsNaN(first) ? first : shares.Index().MaxBy(share => share.Item.Values[cell]).Index);
        var layer = new MapLayer(output.Name, LayerKind.Value) { Values = [.. values] };
        return new Quantity($"likeliest {output.Name}", "The outcome of most draws", layer)
        {
            Output = output,
            LeftOut = output.LeftOut,
            Categories = shares.ConvertAll(share => share.Categories[0]),
        };
    }

    private static IEnumerable<Quantity> OfOutput(OutputView output, List<MapLayer> layers)
    {
        if (output.IsOutcome && layers.FindAll(layer => layer.Kind == LayerKind.Share) is [_, ..] shares)
        {
            yield return Likeliest(output, shares);
        }

        foreach (var layer in layers.Where(layer => layer.Kind is LayerKind.Value or LayerKind.Mean or LayerKind.Share))
        {
            var plain = new Quantity(output.Name, output.Title, layer) { Output = output, LeftOut = output.LeftOut };
            yield return layer.Kind switch
            {
                LayerKind.Value => plain with { Categories = output.IsCondition ? ["no", "yes"] : layer.Categories },
                LayerKind.Share => plain with
                {
                    Name = $"P({output.Name} is {layer.Categories[0]})",
                    Title = $"The chance that {output.Formula} is {layer.Categories[0]}",
                    IsShare = true,
                },
                _ when output.IsCondition =>
                    plain with
                    {
                        Name = $"P({output.Name})",
                        Title = $"The chance that {output.Formula}",
                        IsShare = true,
                    },
                _ => plain with
                {
                    Name = $"mean {output.Name}",
                    Title = $"Mean of {output.Title}",
                    Spread = (
                        layers.First(other => other.Kind == LayerKind.P05),
                        layers.First(other => other.Kind == LayerKind.P95)),
                },
            };
        }
    }
}
