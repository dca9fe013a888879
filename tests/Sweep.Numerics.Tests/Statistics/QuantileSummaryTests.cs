using MathNet.Numerics.Statistics;
using Sweep.Numerics.Statistics;

namespace Sweep.Numerics.Tests.Statistics;

public class QuantileSummaryTests
{
    private static readonly Dictionary<string, Func<Random, int, double>> Shapes = new()
    {
        ["uniform"] = (random, _) => random.NextDouble(),
        ["rising"] = (_, i) => i,
        ["falling"] = (_, i) => -i,
        ["spreading"] = (_, i) => i % 2 == 0 ? i : -i,
        ["closing in"] = (_, i) => (i % 2 == 0 ? 1.0 : -1.0) / (i + 1),
        ["two values"] = (random, _) => random.Next(20) == 0 ? 1 : 0,
        ["many ties"] = (random, _) => random.Next(700),
        ["zeros and a tail"] = (random, _) => random.Next(3) switch { 0 => 0.0, 1 => -0.0, _ => random.NextDouble() },
        ["every magnitude"] = (random, _) => (random.Next(2) - 0.5) * Math.Pow(10, 600 * (random.NextDouble() - 0.5)),
        ["last bits"] = (random, i) => i % 1000 == 0 ? 0 : 1e8 + (1e-6 * random.NextDouble()),
    };

    public static TheoryData<string> ShapeNames => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void The_rank_error_is_at_most_a_fifth_of_a_percent(string shape)
    {
        (int, int)[] sizes =
            [(1001, 1001), (1499, 80), (1700, 64), (2600, 1300), (30_000, 300), (120_000, 4000), (150_000, 70_000)];
        foreach (var (count, batch) in sizes)
        {
            var values = Make(shape, count);
            var summary = Summarize(values, batch);
            Array.Sort(values);
            for (var percent = 0; percent <= 100; percent++)
            {
                var target = percent / 100.0 * (count - 1);
                var least = Math.Max(0, (int)Math.Ceiling(target - (0.002 * count)));
                var greatest = Math.Min(count - 1, (int)Math.Floor(target + (0.002 * count)));
                Assert.InRange(summary.Quantile(percent / 100.0), values[least], values[greatest]);
            }
        }
    }

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void Up_to_a_thousand_values_give_exact_quantiles(string shape)
    {
        foreach (var (count, batch) in new[] { (1, 1), (2, 1), (17, 17), (1000, 1000), (1000, 33) })
        {
            var values = Make(shape, count);
            var summary = Summarize(values, batch);
            foreach (var probability in new[] { 0, 0.05, 0.25, 0.5, 0.75, 0.95, 1 })
            {
                var exact = values.QuantileCustom(probability, QuantileDefinition.R7);
                Near.Relative(exact, summary.Quantile(probability), 1e-11);
            }
        }
    }

    [Theory]
    [InlineData("uniform")]
    [InlineData("rising")]
    [InlineData("closing in")]
    public void A_summary_stays_small(string shape) =>
        Assert.InRange(Summarize(Make(shape, 2_000_000), 5000).Size, 200, 2500);

    [Fact]
    public void A_summary_of_small_batches_never_takes_much_more_room_than_its_first_thousand_values() => Assert.All(
        Enumerable.Range(20, 40),
        batches => Assert.InRange(Summarize(Make("uniform", 58 * batches), 58).Size, 300, 715));

    [Fact]
    public void The_reported_percentiles_of_draws_are_far_closer_than_the_bound()
    {
        var values = Make("uniform", 65_536);
        var summary = Summarize(values, 2731);

        Assert.All(
            [0.05, 0.25, 0.5, 0.75, 0.95],
            p => Near.Absolute(p, values.Count(value => value < summary.Quantile(p)) / 65_536.0, 0.0004));
    }

    [Fact]
    public void A_hundred_million_values_keep_the_bound()
    {
        // A thousand shifted copies of one batch interleave into 0, 1, 2, …, where each value is its own rank.
        const int Batches = 1000, Batch = 100_000;
        var summarizer = new QuantileSummarizer(Batch);
        var part = new QuantileSummary();
        var all = new QuantileSummary();
        var values = new double[Batch];
        for (var batch = 0; batch < Batches; batch++)
        {
            for (var i = 0; i < Batch; i++)
            {
                values[i] = (i * Batches) + batch;
            }

            summarizer.Summarize(values, part);
            all.Add(part);
        }

        Assert.All(Enumerable.Range(0, 101), i => Near.Absolute(i * 1e6, all.Quantile(i / 100.0), 2e5));
        Assert.InRange(all.Size, 200, 2500);
    }

    [Fact]
    public void The_share_below_a_limit_follows_the_values()
    {
        var summary = Summarize(Make("zeros and a tail", 200_000), 10_000);

        Assert.Equal(0, summary.ShareBelow(0));
        Near.Absolute(2.5 / 3, summary.ShareBelow(0.5), 0.004);
        Assert.Equal(1, summary.ShareBelow(1));
    }

    [Fact]
    public void Ranks_of_every_width_survive_their_bytes()
    {
        var summary = Summarize(Make("rising", 1000), 1000);
        for (var doublings = 0; doublings < 30; doublings++)
        {
            summary.Add(ThroughBytes(summary));
            summary = ThroughBytes(summary);

            Near.Absolute(949.5, summary.Quantile(0.95), 2.5);
        }

        Assert.Equal(1000L << 30, summary.Count);
    }

    private static double[] Make(string shape, int count)
    {
        var (random, value) = (new Random(count), Shapes[shape]);
        return [.. Enumerable.Range(0, count).Select(i => value(random, i))];
    }

    /// <summary>The two ways to summarize a batch take turns, and every summary goes through its bytes.</summary>
    private static QuantileSummary Summarize(double[] values, int batch)
    {
        var summarizer = new QuantileSummarizer(batch);
        var sorter = new ColumnSorter(batch);
        var part = new QuantileSummary();
        var all = new QuantileSummary();
        foreach (var (index, some) in values.Chunk(batch).Index())
        {
            if (index % 2 == 0)
            {
                summarizer.Summarize(some, part);
            }
            else
            {
                sorter.Load(1, some);
                sorter.Sort();
                part.Summarize(sorter, 1);
            }

            all.Add(ThroughBytes(part));
            all = ThroughBytes(all);
        }

        return all;
    }

    private static QuantileSummary ThroughBytes(QuantileSummary summary)
    {
        var bytes = new ByteWriter();
        summary.Write(bytes);
        var reader = new ByteReader(bytes.Written);
        var copy = new QuantileSummary();
        copy.Read(ref reader);
        return copy;
    }
}
