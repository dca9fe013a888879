namespace Sweep.Benchmarks.Sections;

/// <summary>The CPU time of commands that have next to nothing to compute, against version 1.0.0.</summary>
internal static class StartUpSection
{
    /// <summary>GNU time counts in hundredths of a second, so each measurement is the mean of several runs.</summary>
    private const int Runs = 4;

    private const string OneScenario = """
        model = "seihcrd"
        until = 365
        [outputs]
        R0 = "R0"
        beds = "peak(H)"
        """;

    public static void Run(Bench bench)
    {
        Compare(bench, "a run of one scenario", tool => tool.RunStudy(OneScenario, ["--no-report"]));
        Compare(bench, "the same with its report", tool => tool.RunStudy(OneScenario, []));
    }

    private static void Compare(Bench bench, string what, Func<Bench, Usage> run)
    {
        double Seconds(Bench tool) => Enumerable.Range(0, Runs).Average(_ => run(tool).CpuSeconds);
        var times = Bench.Medians(() => Seconds(bench), () => Seconds(bench.Release));
        Bench.Show(what, times[0], "s");
        Bench.Show("in version 1.0.0", times[1], "s");
        Bench.Show("this version takes", times[0] / times[1], "of the time");
    }
}
