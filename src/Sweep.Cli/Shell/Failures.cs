using Sweep.Models;

namespace Sweep.Cli.Shell;

/// <summary>The one place where an exception becomes a message and an exit code.</summary>
internal static class Failures
{
    private const string TraceVariable = "SWEEP_TRACE";

    public static ExitCode Report(Exception fault, Terminal terminal, CancellationToken cancellation)
    {
        var (code, message) = Explain(fault, cancellation.IsCancellationRequested);
        terminal.Error.WriteLine(message);
        return code;
    }

    private static (ExitCode Code, string Message) Explain(Exception fault, bool wasInterrupted) => fault switch
    {
        AggregateException { InnerException: { } first } => Explain(first, wasInterrupted),
        InputException => (ExitCode.BadInput, fault.Message),
        OperationCanceledException when wasInterrupted => (ExitCode.Interrupted, "sweep: interrupted"),
        Studies.RunException or IOException or UnauthorizedAccessException =>
            (ExitCode.CouldNotFinish, "sweep: " + fault.Message),
        OutOfMemoryException => (ExitCode.CouldNotFinish, "sweep: there is not enough memory"),
        _ when Environment.GetEnvironmentVariable(TraceVariable) is "1" => (ExitCode.CouldNotFinish, "sweep: " + fault),
        _ => (ExitCode.CouldNotFinish,
            $"sweep: unexpected {fault.GetType().Name}: {fault.Message}\n"
            + $"This is a fault in Sweep. Set {TraceVariable}=1 and run again to get details for a bug report."),
    };
}
