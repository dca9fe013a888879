namespace Sweep.Explorer;

internal static class Threads
{
    /// <summary>Starts work on a thread of its own, which does not keep the process alive.</summary>
    public static Thread Start(Action work)
    {
        var thread = new Thread(() => work()) { IsBackground = true };
        thread.Start();
        return thread;
    }
}
