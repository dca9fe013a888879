namespace Sweep.Benchmarks.Sections;

/// <summary>Time and memory as a study grows, and what drawing adds to a scenario.</summary>
internal static class ScaleSections
{
    private const string R0 = "[outputs]\nR0 = \"R0\"\n";
    private const string Beds = "[outputs]\nbeds = \"peak(H)\"\ndeaths = \"final(D)\"\n";

    public static void Memory(Bench bench)
    {
        foreach (var format in new[] { "csv", "parquet" })
        {
            var usage = bench.RunStudy(Grid(3163) + R0, ["--format", format]);
            ShowMemory($"10 million rows as {format}, with the report", usage);
        }

        var trajectories = bench.RunStudy(Grid(3163) + Beds, []);
        ShowMemory("10 million trajectories as csv, with the report", trajectories);
    }

    public static void Size(Bench bench)
    {
        Compare(bench, "R0 draws", Draws(10_000_000) + R0, Draws(100_000_000) + R0);
        Compare(bench, "R0 cells", Grid(3163) + R0, Grid(10_000) + R0);
    }

    public static void Sampled(Bench bench)
    {
        const int Side = 2000;
        var times = Bench.Medians(
            () => bench.Microseconds(Grid(Side) + Beds, Side * Side),
            () => bench.Microseconds(Draws(Side * Side) + Beds, Side * Side));
        Bench.Show("a trajectory on a grid", times[0], "µs");
        Bench.Show("a trajectory drawn from beta and gamma distributions", times[1], "µs");
        Bench.Show("draws against the grid", times[1] / times[0]);
    }

    /// <summary>Over the same square as the grid, so that the trajectories are alike.</summary>
    private static string Draws(long draws) => $"""
        model = "seihcrd"
        until = 365
        [uncertain]
        eta = "beta(1.1, 1.1)"
        zeta = "gamma(1.2, 2)"
        [sampling]
        draws = {draws}

        """;

    private static string Grid(int side) => IntegrationSections.EtaZetaGrid(side);

    private static void Compare(Bench bench, string what, string small, string large)
    {
        Usage Measure(string study) => Enumerable.Range(0, Bench.Repeats)
            .Select(_ => bench.RunStudy(study, ["--format", "none", "--no-report"]))
            .OrderBy(usage => usage.CpuSeconds)
            .ElementAt(Bench.Repeats / 2);
        var ten = Measure(small);
        var hundred = Measure(large);
        Bench.Show($"10 million {what}", ten.CpuSeconds, $"s of CPU, {ten.PeakMegabytes:F0} MB");
        Bench.Show($"100 million {what}", hundred.CpuSeconds, "s of CPU");
        Bench.Show("ten times the scenarios take", hundred.CpuSeconds / ten.CpuSeconds);
        ShowMemory($"100 million {what}", hundred);
    }

    private static void ShowMemory(string what, Usage usage) => Bench.Show(what, usage.PeakMegabytes, "MB");
}
