using System.Runtime.InteropServices;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;

namespace Sweep.Studies.Sections;

/// <summary>
/// Encodes finished cells: their lines of cells.csv, those that the map keeps, and their share of the curves. Where
/// chunks split cells, workers write nothing, and the <see cref="CellCollector"/> encodes each cell once it is whole.
/// </summary>
internal sealed class CellEncoder : ISectionEncoder
{
    private readonly Study study;
    private readonly ChunkPlan plan;
    private readonly LayerSource[] sources;
    private readonly double[][] layers;
    private readonly MapThinning thinning;
    private readonly CellTable table;
    private readonly ScenarioTotals cell;
    private readonly ColumnSummarizer summarizer;
    private readonly List<int> kept = [];
    private readonly List<double> records = [];

    public CellEncoder(ChunkPlan plan)
    {
        this.plan = plan;
        study = plan.Study;
        var outputs = plan.Outputs;
        sources = MapLayout.Of(study, outputs);
        layers = Array.ConvertAll(sources, _ => new double[Math.Max(1, plan.Size / plan.Draws)]);
        thinning = new MapThinning(study.Axes, sources.Length);
        table = new CellTable(study);
        cell = new ScenarioTotals(outputs);
        summarizer = new ColumnSummarizer(plan.SplitsCells ? 0 : (int)plan.Draws);
    }

    public void Encode(EvaluatedChunk chunk, ByteWriter payload)
    {
        if (plan.SplitsCells)
        {
            return;
        }

        var draws = (int)plan.Draws;
        var firstCell = chunk.Range.First / plan.Draws;
        var count = chunk.Range.Count / draws;
        var lines = payload.BeginSection();
        for (var offset = 0; study.Sampling is not null && offset < count; offset++)
        {
            cell.Compute(chunk, (offset * draws)..((offset + 1) * draws), summarizer);
            Record(firstCell, offset, cell, payload);
        }

        payload.EndSection(lines);
        EncodeLayers(firstCell, count, study.Sampling is null ? chunk : null, payload);
    }

    public void EncodeOne(long index, ScenarioTotals totals, ByteWriter payload)
    {
        var lines = payload.BeginSection();
        Record(index, 0, totals, payload);
        payload.EndSection(lines);
        EncodeLayers(index, 1, null, payload);
    }

    private void Record(long firstCell, int offset, ScenarioTotals totals, ByteWriter lines)
    {
        table.WriteLine(firstCell + offset, totals, lines);
        for (var layer = 0; layer < sources.Length; layer++)
        {
            layers[layer][offset] = sources[layer].OfDraws!(totals);
        }
    }

    /// <summary>The layers come from <paramref name="scenarios"/>, or if that is null from what was recorded.</summary>
    private void EncodeLayers(long firstCell, int count, EvaluatedChunk? scenarios, ByteWriter payload)
    {
        thinning.Select(firstCell, count, kept);
        CollectionsMarshal.SetCount(records, kept.Count * sources.Length);
        for (var layer = 0; layer < sources.Length; layer++)
        {
            var room = layers[layer].AsSpan(0, count);
            var cells = scenarios is null ? room : sources[layer].OfScenarios!(scenarios, room);
            for (var record = 0; record < kept.Count; record++)
            {
                records[(record * sources.Length) + layer] = cells[kept[record]];
            }

            if (ContourStream.Serves(study))
            {
                ContourStream.Encode(sources[layer].Layer, cells, firstCell, study.Axes[1].Count, payload);
            }
        }

        payload.WriteAll<byte>(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(records)));
    }
}
