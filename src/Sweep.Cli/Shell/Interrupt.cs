using System.Runtime.InteropServices;

namespace Sweep.Cli.Shell;

/// <summary>
/// Turns Ctrl-C, SIGTERM and SIGHUP into a cancellation. A second Ctrl-C or SIGTERM, or a command that does not stop,
/// ends the process. .NET leaves alone a signal that is ignored, as SIGHUP is under <c>nohup</c>.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private readonly TimeSpan timeToStop;

    public Interrupt(TimeSpan timeToStop)
    {
        this.timeToStop = timeToStop;
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        registrations = Array.ConvertAll(signals, signal => PosixSignalRegistration.Create(signal, Handle));
    }

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;

        // A closing terminal and its shell each send SIGHUP, and neither means that the user is impatient.
        var isRepeated = source.IsCancellationRequested && signal.Signal != PosixSignal.SIGHUP;
        var deadline = new Thread(() =>
        {
            Thread.Sleep(isRepeated ? TimeSpan.Zero : timeToStop);
            Environment.Exit((int)ExitCode.Interrupted);
        });
        deadline.IsBackground = true;
        deadline.Start();
        try
        {
            source.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The command ended as the signal came.
        }
    }
}
