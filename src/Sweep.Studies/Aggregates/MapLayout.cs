using Sweep.Analysis.Scenarios;
using Sweep.Models.Outputs;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>
/// A layer of a chunk in which each scenario is a cell. One that is no result column is computed in
/// <paramref name="room"/>.
/// </summary>
internal delegate ReadOnlySpan<double> ChunkLayer(EvaluatedChunk chunk, Span<double> room);

/// <summary>
/// A layer and how it is found: from the scenarios themselves, or from the totals of each cell's draws.
/// </summary>
internal sealed record LayerSource(
    MapLayer Layer, ChunkLayer? OfScenarios = null, Func<ScenarioTotals, double>? OfDraws = null);

/// <summary>The numbers that are computed for each cell of a study with axes.</summary>
internal static class MapLayout
{
    public static LayerSource[] Of(Study study, StudyOutputs outputs) =>
    [
        new(new MapLayer("failed", LayerKind.Failed), Failed, cell => (double)cell.Failed / cell.Scenarios),
        .. Enumerable.Range(0, study.Outputs.Count).SelectMany(column => OfOutput(study, column)),
        .. Guides(outputs),
        .. study.Sampling is null ? [] : Chances(outputs),
    ];

    private static IEnumerable<LayerSource> OfOutput(Study study, int column)
    {
        var output = study.Outputs[column];
        if (study.Sampling is null)
        {
            var values = new MapLayer(output.Name, LayerKind.Value) { Categories = output.Categories };
            return [new(values, Column(column)), .. HasRegions(output) ? Regions(output, column) : []];
        }

        LayerSource Source(MapLayer layer, Func<ColumnSummary, double> of) =>
            new(layer, OfDraws: cell => HasFailed(cell.Columns[column]) ? MapLayer.Failure : of(cell.Columns[column]));
        LayerSource Statistic(LayerKind kind, Func<ColumnSummary, double> of) => Source(new(output.Name, kind), of);
        MapLayer Share(string category) => new(output.Name, LayerKind.Share)
        {
            Categories = [category],
            Curves = HasRegions(output) ? ChanceCurves($"P({output.Name}={category})") : [],
        };

        if (output.Categories.Count > 0)
        {
            return output.Categories.Select((category, index) => Source(Share(category), draws => draws.Share(index)));
        }

        return
        [
            Statistic(LayerKind.Mean, draws => draws.Moments.Mean),
            Statistic(LayerKind.Sd, draws => draws.Moments.Sd),
            Statistic(LayerKind.P05, draws => draws.Quantiles.Quantile(0.05)),
            Statistic(LayerKind.P50, draws => draws.Quantiles.Quantile(0.5)),
            Statistic(LayerKind.P95, draws => draws.Quantiles.Quantile(0.95)),
        ];
    }

    /// <summary>The regions of a regime need no borders of their own: those are R0 = 1 and R0 = R0c.</summary>
    private static bool HasRegions(Output output) => output.SoleMeasure?.Kind == MeasureKind.Outcome;

    /// <summary>A region's border runs halfway between the cells inside it and those outside.</summary>
    private static IEnumerable<LayerSource> Regions(Output output, int column) =>
        output.Categories.Select((category, index) => new LayerSource(
            new MapLayer(output.Name, LayerKind.Region)
            {
                Categories = [category],
                Curves = [new($"{output.Name}={category}", 0.5)],
            },
            (chunk, room) => Indicator(chunk.Block.Result(column), index, room)));

    private static ReadOnlySpan<double> Indicator(ReadOnlySpan<double> categories, int wanted, Span<double> cells)
    {
        for (var i = 0; i < cells.Length; i++)
        {
            var isInside = categories[i] == wanted ? 1 : 0;
            cells[i] = double.IsNaN(categories[i]) ? double.NaN : isInside;
        }

        return cells;
    }

    private static IEnumerable<LayerSource> Guides(StudyOutputs outputs)
    {
        if (outputs.R0 is not { } r0)
        {
            yield break;
        }

        yield return new(
            new MapLayer("R0", LayerKind.Guide) { Curves = [new("R0=1", 1)] },
            Column(r0),
            cell => cell.Columns[r0].Moments.Mean);
        if (outputs.CriticalR0 is { } critical)
        {
            yield return new(
                new MapLayer("R0-R0c", LayerKind.Guide) { Curves = [new("R0=R0c", 0)] },
                (chunk, room) => Margins(chunk.Block.Result(r0), chunk.Block.Result(critical), room),
                cell => Margin(cell.Columns[r0].Moments.Mean, cell.Columns[critical].Moments.Mean));
        }
    }

    private static IEnumerable<LayerSource> Chances(StudyOutputs outputs)
    {
        if (outputs.R0 is { } r0)
        {
            yield return new(
                Chance("R0 > 1", "P(R0>1)"),
                OfDraws: cell => HasFailed(cell.Columns[r0])
                    ? MapLayer.Failure
                    : (double)cell.Threshold.Above / cell.Threshold.Known);
        }

        if (outputs.CriticalR0 is { } critical)
        {
            yield return new(
                Chance("backward", "P(backward)"),
                OfDraws: cell => HasFailed(cell.Columns[critical])
                    ? MapLayer.Failure
                    : (double)cell.Threshold.Backward / cell.Threshold.Classified);
        }
    }

    private static bool HasFailed(ColumnSummary draws) => draws is { Count: 0, Failed: > 0 };

    private static MapLayer Chance(string name, string curve) =>
        new(name, LayerKind.Chance) { Curves = ChanceCurves(curve) };

    private static CurveLevel[] ChanceCurves(string name) =>
        [new(name + "=5%", 0.05), new(name + "=50%", 0.5), new(name + "=95%", 0.95)];

    private static ChunkLayer Column(int column) =>
        (chunk, room) => WithFailures(chunk.Block.Result(column), chunk.Block.Failures(column), room);

    private static ReadOnlySpan<double> WithFailures(
        ReadOnlySpan<double> values, ReadOnlySpan<Failure> failures, Span<double> cells)
    {
        if (EvaluatedChunk.CountFailed(failures) == 0)
        {
            return values;
        }

        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = failures[i] == Failure.None ? values[i] : MapLayer.Failure;
        }

        return cells;
    }

    /// <summary>Missing where R0c is 1, since the curve R0 = R0c would there only repeat R0 = 1.</summary>
    private static double Margin(double r0, double critical) => critical < 1 ? r0 - critical : double.NaN;

    private static ReadOnlySpan<double> Margins(
        ReadOnlySpan<double> r0, ReadOnlySpan<double> critical, Span<double> cells)
    {
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = Margin(r0[i], critical[i]);
        }

        return cells;
    }

    private static ReadOnlySpan<double> Failed(EvaluatedChunk chunk, Span<double> cells)
    {
        cells.Clear();
        var statuses = EvaluatedChunk.CountFailed(chunk.Status) > 0 ? chunk.Status : [];
        for (var i = 0; i < statuses.Length; i++)
        {
            cells[i] = statuses[i] == Failure.None ? 0 : 1;
        }

        return cells;
    }
}
