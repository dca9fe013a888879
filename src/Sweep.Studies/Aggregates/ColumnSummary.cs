using Sweep.Numerics.Statistics;

namespace Sweep.Studies.Aggregates;

/// <summary>What is kept of one result column over some scenarios.</summary>
/// <param name="categories">How many words its values stand for; 0 for a number.</param>
internal sealed class ColumnSummary(int categories = 0)
{
    public Moments Moments { get; set; } = Moments.Empty;

    /// <summary>The first scenario with the least value.</summary>
    public long ArgMin { get; set; }

    public long ArgMax { get; set; }

    public long Failed { get; set; }

    public QuantileSummary Quantiles { get; } = new();

    public long[] Categories { get; } = new long[categories];

    public long Count => Moments.Count;

    /// <summary>Among the scenarios that have a value.</summary>
    public double Share(int category) => (double)Categories[category] / Count;

    /// <summary>Takes in scenarios that come after its own.</summary>
    public void Add(ColumnSummary later)
    {
        if (Count == 0 || later.Moments.Min < Moments.Min)
        {
            ArgMin = later.ArgMin;
        }

        if (Count == 0 || later.Moments.Max > Moments.Max)
        {
            ArgMax = later.ArgMax;
        }

        Moments = Moments.Merge(later.Moments);
        Failed += later.Failed;
        Quantiles.Add(later.Quantiles);
        for (var category = 0; category < Categories.Length; category++)
        {
            Categories[category] += later.Categories[category];
        }
    }

    public void Write(ByteWriter writer)
    {
        writer.Write(Moments);
        writer.Write(ArgMin);
        writer.Write(ArgMax);
        writer.Write(Failed);
        writer.WriteAll<long>(Categories);
        Quantiles.Write(writer);
    }

    public void Read(ref ByteReader reader)
    {
        Moments = reader.Read<Moments>();
        ArgMin = reader.Read<long>();
        ArgMax = reader.Read<long>();
        Failed = reader.Read<long>();
        reader.ReadAll<long>().CopyTo(Categories);
        Quantiles.Read(ref reader);
    }
}
