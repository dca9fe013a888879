namespace Sweep.Cli.Shell;

/// <summary>Scripts depend on these numbers, so they never change.</summary>
internal enum ExitCode
{
    Done = 0,
    CouldNotFinish = 1,
    BadInput = 2,
    SomeScenariosFailed = 3,
    NotConverged = SomeScenariosFailed,
    Interrupted = 130,
}
