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
    public void A_run_stopped_by_Ctrl_C_continues_to_the_same_bytes() => StoppedRun.AssertContinues("INT", scratch, Start);

    private SweepProcess Start(string[] command)
    {
        processes.Add(new SweepProcess(command));
        return processes[^1];
    }
}
