namespace Sweep.Cli.Tests.Runs;

public sealed class SignalTests : IDisposable
{
    private readonly ScratchFolder scratch = new();
    private readonly List<SweepProcess> processes = [];

    public void Dispose()
    {
        processes.ForEach(process => process.Dispose());
        scratch.Dispose();
    }

    [LinuxFact]
    public void A_killed_run_continues_to_the_same_bytes() => StoppedRun.AssertContinues("KILL", scratch, Start);

    [LinuxFact]
    public void A_run_stopped_by_Ctrl_C_continues_to_the_same_bytes() =>
        StoppedRun.AssertContinues("INT", scratch, Start);

    [LinuxFact]
    public void A_hang_up_stops_a_run_in_good_order() => StoppedRun.AssertContinues("HUP", scratch, Start);

    [LinuxFact]
    public void A_run_outlives_an_ignored_hang_up_and_progress_that_cannot_be_written()
    {
        var folder = scratch.PathOf("out");
        var study = scratch.Write("endless.toml", SampleStudies.Long(length: 100_000));
        using var run = SweepProcess.InShell(
            "trap '' HUP; exec \"$@\" 2>/dev/full", "run",
                study, "--out", folder, "--workers", "1", "--format", "none");

        // The first line of progress is due before the first checkpoint.
        run.WaitUntil(() => SampleStudies.HasCheckpoint(folder), "a checkpoint is stored");
        run.Signal("HUP");

        // A run that was stopping would store one more checkpoint, and not two.
        for (var more = 0; more < 2; more++)
        {
            var journal = Path.Combine(folder, "journal");
            var last = File.GetLastWriteTimeUtc(journal);
            run.WaitUntil(() => File.GetLastWriteTimeUtc(journal) != last, "another checkpoint is stored");
        }

        run.Signal("TERM");
        run.WaitForExit().Expect(130);
    }

    private SweepProcess Start(string[] command)
    {
        processes.Add(new SweepProcess(command));
        return processes[^1];
    }
}
