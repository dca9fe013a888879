using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;
using Sweep.Studies.Definition;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Sections;

/// <summary>
/// Merges what a <see cref="BandEncoder"/> wrote, and writes bands.csv. Each point's summary rests as bytes, which
/// take half the memory and go into a checkpoint with no copy.
/// </summary>
internal sealed class BandCollector : ISectionCollector
{
    /// <summary>The last layout of checkpoints in which a point was a whole <see cref="ColumnSummary"/>.</summary>
    private const int LastColumnLayout = 2;

    /// <summary>The room of a point beside its values: for its mean and counts, and a little to grow.</summary>
    private const int SpareBytes = 640;

    private readonly Bands bands;
    private readonly WorkFolder folder;
    private readonly Memory<byte>[] rooms;
    private readonly ReadOnlyMemory<byte>[] points;
    private readonly BandSummary merged = new();
    private readonly BandSummary incoming = new();
    private readonly ByteWriter bytes = new();

    public BandCollector(Bands bands, long draws, WorkFolder folder)
    {
        this.bands = bands;
        this.folder = folder;
        rooms = new Memory<byte>[bands.Series.ColumnCount];
        points = new ReadOnlyMemory<byte>[rooms.Length];

        // A summary is seldom larger than when it last kept every value.
        var usual = SpareBytes + (sizeof(double) * (int)Math.Min(draws, QuantileSummary.MaxExactCount));
        var memory = new byte[rooms.Length * usual];
        for (var point = 0; point < rooms.Length; point++)
        {
            rooms[point] = memory.AsMemory(point * usual, usual);
            Store(point, merged);
        }
    }

    public IReadOnlyList<ReadOnlyMemory<byte>> SavedBytes => points;

    public void Add(ScenarioRange range, ScenarioTotals totals, ref ByteReader payload)
    {
        for (var point = 0; point < points.Length; point++)
        {
            incoming.Read(ref payload);
            var summary = Load(point);
            summary.Add(incoming);
            Store(point, summary);
        }
    }

    public void Restore(ref ByteReader checkpoint, int layout)
    {
        var column = new ColumnSummary();
        for (var point = 0; point < points.Length; point++)
        {
            if (layout <= LastColumnLayout)
            {
                column.Read(ref checkpoint);
                var mean = column.Moments.Mean;
                Store(point, new BandSummary { Mean = mean, Failed = column.Failed, Quantiles = column.Quantiles });
            }
            else
            {
                incoming.Read(ref checkpoint);
                Store(point, incoming);
            }
        }
    }

    public RunResults Finish(RunResults results)
    {
        var times = bands.Series.Times;
        Band BandOf(string label, int formula) =>
            new(label, [.. times.Select((time, index) => Load((formula * times.Length) + index).At(time))]);
        Band[] found = [.. bands.Labels.Select(BandOf)];
        folder.WriteWhole(ResultFiles.Bands, ResultTables.Bands(found));
        return results with { Bands = found };
    }

    /// <summary>The result is good until the next call.</summary>
    private BandSummary Load(int point)
    {
        var reader = new ByteReader(points[point].Span);
        merged.Read(ref reader);
        return merged;
    }

    private void Store(int point, BandSummary summary)
    {
        bytes.Clear();
        summary.Write(bytes);
        if (rooms[point].Length < bytes.Length)
        {
            rooms[point] = new byte[bytes.Length + (bytes.Length / 4)];
        }

        bytes.Written.CopyTo(rooms[point].Span);
        points[point] = rooms[point][..bytes.Length];
    }
}
