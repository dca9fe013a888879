using Sweep.Numerics.Statistics;
using Sweep.Studies.Chunks;
using Sweep.Studies.Definition;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>Merges what a <see cref="BandEncoder"/> wrote, and writes bands.csv.</summary>
internal sealed class BandCollector(Bands bands, WorkFolder folder) : ISectionCollector
{
    private readonly ColumnSummary[] points = [.. Enumerable.Range(0, bands.Labels.Count * bands.Series.Times.Length).Select(_ => new ColumnSummary())];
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

    public void Restore(ref ByteReader checkpoint)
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
                new Band(label, [.. times.Zip(summaries, (time, at) => new BandPoint(time, at.Moments.Mean, at.Percentiles, at.Failed))])),
        ];
        folder.WriteWhole(ResultFiles.Bands, Table(found).Written);
        return results with { Bands = found };
    }

    private ByteWriter Table(Band[] found)
    {
        var text = new ByteWriter();
        text.Append(Csv.Header(["t", "of", "mean", "p05", "p25", "p50", "p75", "p95", "failed"]));
        for (var index = 0; index < bands.Series.Times.Length; index++)
        {
            foreach (var band in found)
            {
                var (time, mean, (p05, p25, p50, p75, p95), failed) = band.Points[index];
                text.Number(time).Text(band.Of).Numbers(mean, p05, p25, p50, p75, p95).Integer(failed).EndLine();
            }
        }

        return text;
    }
}
