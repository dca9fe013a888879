namespace Sweep.Cli.Tests.Runs;

/// <summary>Stops a real <c>sweep run</c> in mid-run, on a machine of any speed.</summary>
internal static class StoppedRun
{
    private const int ScenariosPerLength = 5000;

    /// <summary>More than the heading of the partial rows.</summary>
    private const int SomeRows = 1000;

    /// <summary>
    /// Asserts that a run which a signal stopped between its first and last scenario continues to the bytes of an
    /// undisturbed one. Where the machine is so fast that the signal comes too late, a longer study is tried.
    /// </summary>
    public static void AssertContinues(string signal, ScratchFolder scratch, Func<string[], SweepProcess> start)
    {
        for (var length = 1; ; length *= 2)
        {
            Assert.True(length <= 1024, "No signal landed in mid-run.");
            var folder = scratch.PathOf($"stopped-{length}");
            var study = scratch.Write($"stopped-{length}.toml", SampleStudies.Long(length));
            string[] command = ["run", study, "--out", folder, "--no-report", "--workers", "1"];
            var stopped = Stop(start(command), signal, folder);
            if (File.Exists(Path.Combine(folder, "summary.json")))
            {
                continue;
            }

            stopped.Expect(signal == "KILL" ? 137 : 130);
            Assert.Contains("resuming after", InProcess.Run(command).Expect(0).Error);
            SampleStudies.AssertLongResults(folder, length);
            if (SampleStudies.Starts(folder) is [0, > 0 and var resumed] && resumed < length * ScenariosPerLength)
            {
                Assert.True(signal == "KILL" || stopped.Error.Contains("the same command continues it"), stopped.Error);
                return;
            }
        }
    }

    private static CliResult Stop(SweepProcess run, string signal, string folder)
    {
        var rows = Path.Combine(folder, ".unfinished", "results.csv");
        run.WaitUntil(
            () => run.HasExited || new FileInfo(rows) is { Exists: true, Length: > SomeRows }, "rows are stored");
        if (signal == "KILL")
        {
            // A checkpoint is due after a second, which costs no processor time if the run is frozen for it.
            run.Signal("STOP");
            Thread.Sleep(TimeSpan.FromSeconds(1));
            run.Signal("CONT");
            run.WaitUntil(() => run.HasExited || SampleStudies.HasCheckpoint(folder), "a checkpoint is stored");
        }

        run.Signal(signal);
        return run.WaitForExit();
    }
}
