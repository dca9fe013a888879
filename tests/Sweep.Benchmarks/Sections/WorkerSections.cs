namespace Sweep.Benchmarks.Sections;

/// <summary>What a second worker adds and what the network takes away, in wall time.</summary>
internal static class WorkerSections
{
    private const int Side = 2000;

    private static readonly string Study = Grid(Side);

    public static void TwoWorkers(Bench bench)
    {
        // The CPU times tell idle cores from cores that run slower when both are busy.
        double Timed(string workers)
        {
            var usage = bench.RunStudy(Study, ["--format", "none", "--no-report", "--workers", workers]);
            Bench.Show($"a run with --workers {workers}", usage.WallSeconds, $"s, {usage.CpuSeconds:F1} s of CPU");
            return usage.WallSeconds;
        }

        var times = Bench.Medians(() => Timed("1"), () => Timed("2"));
        Bench.Show("one worker", Side * Side / times[0], "scenarios/s");
        Bench.Show("two workers", Side * Side / times[1], "scenarios/s");
        Bench.Show("two are faster by", times[0] / times[1]);
    }

    public static void TwoNodes(Bench bench)
    {
        using var first = new NodeProcess(bench.Tool, 1);
        using var second = new NodeProcess(bench.Tool, 1, join: first);

        // Nodes serve for hours, so their first moments are not what is measured.
        Seconds(bench, Grid(Side / 3), "--cluster", first.Address);
        var times = Bench.Medians(
            () => Seconds(bench, Study, "--workers", "2"),
            () => Seconds(bench, Study, "--cluster", first.Address));
        Bench.Show("two local workers", Side * Side / times[0], "scenarios/s");
        Bench.Show("two one-worker nodes on loopback", Side * Side / times[1], "scenarios/s");
        Bench.Show("the nodes reach", 100 * times[0] / times[1], "%");
    }

    private static string Grid(int side) => IntegrationSections.EtaZetaGrid(side) + """
        [solver]
        method = "rk4"
        step = 0.1
        [outputs]
        beds = "peak(H)"
        deaths = "final(D)"
        """;

    private static double Seconds(Bench bench, string study, params string[] options) =>
        bench.RunStudy(study, ["--format", "none", "--no-report", .. options]).WallSeconds;
}
