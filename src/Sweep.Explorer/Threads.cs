using System.Runtime.InteropServices;

namespace Sweep.Explorer;

internal static class Threads
{
    /// <summary>Linux gives a thread of this niceness about a tenth of a core that another thread wants too.</summary>
    private const int Niceness = 10;

    /// <summary>Starts work on a thread of its own, which does not keep the process alive.</summary>
    public static Thread Start(Action work)
    {
        var thread = new Thread(() => work()) { IsBackground = true };
        thread.Start();
        return thread;
    }

    /// <summary>Starts work that fills a core, and must give way to the browser that shows its results.</summary>
    public static void StartAtLowPriority(Action work) => Start(() =>
    {
        Thread.CurrentThread.Priority = ThreadPriority.BelowNormal;

        // That priority does nothing on Linux, where each thread has a niceness instead.
        if (OperatingSystem.IsLinux())
        {
            _ = SetPriority(which: 0, who: 0, Niceness);
        }

        work();
    });

    /// <summary>With zeros for the first two, it acts on the calling thread.</summary>
    [DllImport("libc", EntryPoint = "setpriority")]
    private static extern int SetPriority(int which, int who, int niceness);
}
