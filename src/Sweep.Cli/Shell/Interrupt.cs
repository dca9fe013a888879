using System.Runtime.InteropServices;

namespace Sweep.Cli.Shell;

/// <summary>Turns Ctrl-C and SIGTERM into a cancellation. A second signal, or a command that does not stop, ends the process.</summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private readonly TimeSpan timeToStop;

    public Interrupt(TimeSpan timeToStop)
    {
        this.timeToStop = timeToStop;
        registrations = [PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle)];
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
        var wait = source.IsCancellationRequested ? TimeSpan.Zero : timeToStop;
        new Thread(() =>
        {
            Thread.Sleep(wait);
            Environment.Exit((int)ExitCode.Interrupted);
        })
        { IsBackground = true }.Start();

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
