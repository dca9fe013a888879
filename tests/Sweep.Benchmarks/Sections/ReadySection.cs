namespace Sweep.Benchmarks.Sections;

/// <summary>How soon a large model is ready: a whole run of one scenario, which reads and compiles it.</summary>
internal static class ReadySection
{
    private const string Outputs = "[outputs]\nrecovered = \"final(R[1])\"\n";

    // A study with two axes is a map, so it also compiles R0 for the curve R0 = 1.
    private const string MapOfOneCell = "[grid]\nq = [0.035]\ngamma = [0.2]\n";

    public static void Run(Bench bench)
    {
        foreach (var groups in (int[])[16, 64, 256, 1024])
        {
            var head = GroupsModel.Write(bench.Scratch, groups);
            Show(bench, $"{4 * groups} states, one scenario", head + "[grid]\nq = [0.035]\n" + Outputs);
            Show(bench, $"{4 * groups} states, one scenario with its R0", head + MapOfOneCell + Outputs);
        }
    }

    private static void Show(Bench bench, string what, string study)
    {
        var runs = Enumerable.Range(0, Bench.Repeats).Select(_ => bench.RunStudy(study, ["--no-report"])).ToList();
        Bench.Show(what, runs.Select(run => run.CpuSeconds).Order().ElementAt(Bench.Repeats / 2), "s");
        Bench.Show("  its peak memory", runs.Max(run => run.PeakMegabytes), "MB");
    }
}
