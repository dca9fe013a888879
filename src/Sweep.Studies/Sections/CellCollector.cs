using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Sections;

/// <summary>Gathers what a <see cref="CellEncoder"/> wrote into cells.csv, contours.csv and the run's map.</summary>
internal sealed class CellCollector : ISectionCollector
{
    private readonly Study study;
    private readonly ChunkPlan plan;
    private readonly StudyOutputs outputs;
    private readonly MapLayer[] layers;
    private readonly GrowingFile? table;
    private readonly GrowingFile records;
    private readonly ContourFile? contours;
    private readonly CellEncoder? splitCells;
    private readonly ByteWriter encoded = new();
    private ScenarioTotals openCell;

    public CellCollector(ChunkPlan plan, WorkFolder folder)
    {
        this.plan = plan;
        study = plan.Study;
        outputs = plan.Outputs;
        layers = Array.ConvertAll(MapLayout.Of(study, outputs), source => source.Layer);
        table = study.Sampling is null || !folder.IsOnDisk
            ? null
            : folder.Open(ResultFiles.Cells, Csv.Header(CellTable.Columns(study)));
        records = folder.Open("map.part");
        contours = study.Axes is [{ IsTable: false }, _] ? new ContourFile(study, layers, folder) : null;
        splitCells = plan.SplitsCells ? new CellEncoder(plan) : null;
        openCell = new ScenarioTotals(outputs);
    }

    public void Add(ScenarioRange range, ScenarioTotals totals, ref ByteReader payload)
    {
        var cell = range.First / plan.Draws;
        if (splitCells is null)
        {
            AddCells(cell, ref payload);
            return;
        }

        openCell.Add(totals);
        if (openCell.Scenarios == plan.Draws)
        {
            encoded.Clear();
            splitCells.EncodeOne(cell, openCell, encoded);
            var reader = new ByteReader(encoded.Written);
            AddCells(cell, ref reader);
            openCell = new ScenarioTotals(outputs);
        }
    }

    public void Save(ByteWriter checkpoint)
    {
        openCell.Write(checkpoint);
        contours?.Save(checkpoint);
    }

    public void Restore(ref ByteReader checkpoint, int layout)
    {
        openCell.Read(ref checkpoint);
        contours?.Restore(ref checkpoint);
    }

    public RunResults Finish(RunResults results)
    {
        var values = records.ReadColumns(layers.Length);
        var axes = new MapThinning(study.Axes, layers.Length).Axes;
        var map = new GridMap([.. axes], [.. layers.Zip(values, (layer, cells) => layer with { Values = cells })]);
        return results with { Map = map, Notes = [.. results.Notes, .. contours?.Finish(map) ?? []] };
    }

    private void AddCells(long firstCell, ref ByteReader payload)
    {
        var lines = payload.ReadAll<byte>();
        table?.Append(lines);
        contours?.Add(firstCell, ref payload);
        records.Append(payload.ReadAll<byte>());
    }
}
