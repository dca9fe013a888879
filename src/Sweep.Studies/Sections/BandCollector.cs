using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Definition;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Sections;

/// <summary>Merges what a <see cref="BandEncoder"/> wrote, and writes bands.csv.</summary>
internal sealed class BandCollector(Bands bands, WorkFolder folder) : ISectionCollector
{
    private readonly ColumnSummary[] points =
        [.. Enumerable.Range(0, bands.Labels.Count * bands.Series.Times.Length).Select(_ => new ColumnSummary())];
    private readonly ColumnSummary incoming = new();

    public void Add(ScenarioRange range, ScenarioTotals totals, ref ByteReader payload)
    {
        foreach (var point in points)
        {
            incoming.Read(ref payload);
            point.Add(incoming);
        }
    }

    public void Save(ByteWriter checkpoint) => Array.ForEach(points, point => point.Write(checkpoint));

    public void Restore(ref ByteReader checkpoint, int layout)
    {
        foreach (var point in points)
        {
            point.Read(ref checkpoint);
        }
    }

    public RunResults Finish(RunResults results)
    {
        var times = bands.Series.Times;
        Band[] found =
        [
            .. bands.Labels.Zip(points.Chunk(times.Length), (label, summaries) =>
                new Band(label, [.. times.Zip(summaries, PointOf)])),
        ];
        folder.WriteWhole(ResultFiles.Bands, ResultTables.Bands(found));
        return results with { Bands = found };
    }

    private static BandPoint PointOf(double time, ColumnSummary draws) =>
        new(time, draws.Moments.Mean, draws.Percentiles, draws.Failed);
}
