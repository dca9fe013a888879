using Sweep.Numerics.Statistics;
using Sweep.Studies.Results;

namespace Sweep.Studies.Aggregates;

/// <summary>What is kept of one band's formula at one time, over some draws.</summary>
internal sealed class BandSummary
{
    public double Mean { get; set; } = double.NaN;

    public long Failed { get; set; }

    public QuantileSummary Quantiles { get; init; } = new();

    public void Add(BandSummary other)
    {
        var added = other.Quantiles.Count;
        if (Quantiles.Count == 0)
        {
            Mean = other.Mean;
        }
        else if (added > 0)
        {
            Mean += (other.Mean - Mean) * ((double)added / (Quantiles.Count + added));
        }

        Failed += other.Failed;
        Quantiles.Add(other.Quantiles);
    }

    public BandPoint At(double time) => new(time, Mean, Percentiles.Of(Quantiles), Failed);

    public void Write(ByteWriter writer)
    {
        writer.Write(Mean);
        writer.Write(Failed);
        Quantiles.Write(writer);
    }

    public void Read(ref ByteReader reader)
    {
        Mean = reader.Read<double>();
        Failed = reader.Read<long>();
        Quantiles.Read(ref reader);
    }
}
