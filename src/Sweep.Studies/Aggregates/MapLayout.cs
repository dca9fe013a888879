using Sweep.Analysis.Scenarios;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>A layer of a chunk in which each scenario is a cell. One that is no result column is computed in <paramref name="room"/>.</summary>
internal delegate ReadOnlySpan<double> ChunkLayer(EvaluatedChunk chunk, Span<double> room);

/// <summary>A layer and how it is found: from the scenarios themselves, or from the totals of each cell's draws.</summary>
internal sealed record LayerSource(MapLayer Layer, ChunkLayer? OfScenarios = null, Func<ScenarioTotals, double>? OfDraws = null);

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
        var (name, categories) = (study.Outputs[column].Name, study.Outputs[column].Categories);
        if (study.Sampling is null)
        {
            return [new(new MapLayer(name, LayerKind.Value) { Categories = categories }, Column(column))];
        }

        LayerSource Statistic(LayerKind kind, Func<ColumnSummary, double> of) => new(new MapLayer(name, kind), OfDraws: cell => of(cell.Columns[column]));
        return categories.Count > 0
            ? categories.Select((category, index) =>
                new LayerSource(new MapLayer(name, LayerKind.Share) { Categories = [category] }, OfDraws: cell => cell.Columns[column].Share(index)))
            :
            [
                Statistic(LayerKind.Mean, summary => summary.Moments.Mean),
                Statistic(LayerKind.Sd, summary => summary.Moments.Sd),
                Statistic(LayerKind.P05, summary => summary.Quantiles.Quantile(0.05)),
                Statistic(LayerKind.P50, summary => summary.Quantiles.Quantile(0.5)),
                Statistic(LayerKind.P95, summary => summary.Quantiles.Quantile(0.95)),
            ];
    }

    private static IEnumerable<LayerSource> Guides(StudyOutputs outputs)
    {
        if (outputs.R0 is not { } r0)
        {
            yield break;
        }

        yield return new(new MapLayer("R0", LayerKind.Guide) { Curves = [new("R0=1", 1)] }, Column(r0), cell => cell.Columns[r0].Moments.Mean);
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
        if (outputs.R0 is not null)
        {
            yield return new(Chance("R0 > 1", "P(R0>1)"), OfDraws: cell => (double)cell.Threshold.Above / cell.Threshold.Known);
        }

        if (outputs.CriticalR0 is not null)
        {
            yield return new(Chance("backward", "P(backward)"), OfDraws: cell => (double)cell.Threshold.Backward / cell.Threshold.Classified);
        }
    }

    private static MapLayer Chance(string name, string curve) =>
        new(name, LayerKind.Chance) { Curves = [new(curve + "=5%", 0.05), new(curve + "=50%", 0.5), new(curve + "=95%", 0.95)] };

    private static ChunkLayer Column(int column) => (chunk, _) => chunk.Block.Result(column);

    /// <summary>Missing where R0c is 1, since the curve R0 = R0c would there only repeat R0 = 1.</summary>
    private static double Margin(double r0, double critical) => critical < 1 ? r0 - critical : double.NaN;

    private static ReadOnlySpan<double> Margins(ReadOnlySpan<double> r0, ReadOnlySpan<double> critical, Span<double> cells)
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
