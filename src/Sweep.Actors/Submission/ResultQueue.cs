using Sweep.Studies;
using Sweep.Studies.Jobs;

namespace Sweep.Actors.Submission;

/// <summary>Carries results from the submitter to the thread that stores them, which may block on a disk.</summary>
internal sealed class ResultQueue(long first) : IResultSink
{
    private readonly object gate = new();
    private readonly List<TaskResult> arrived = [];
    private string? failure;
    private long stored = first;

    public long Stored
    {
        get => Volatile.Read(ref stored);
        set => Volatile.Write(ref stored, value);
    }

    public void Take(IReadOnlyList<TaskResult> results)
    {
        lock (gate)
        {
            arrived.AddRange(results);
            Monitor.Pulse(gate);
        }
    }

    public void Fail(string reason)
    {
        lock (gate)
        {
            failure ??= reason;
            Monitor.Pulse(gate);
        }
    }

    /// <summary>
    /// The results that have come, waiting a while if none has. A failure is thrown once they are taken.
    /// </summary>
    public TaskResult[] Drain(TimeSpan timeout)
    {
        lock (gate)
        {
            if (arrived.Count == 0 && failure is null)
            {
                Monitor.Wait(gate, timeout);
            }

            TaskResult[] results = [.. arrived];
            arrived.Clear();
            return results.Length > 0 || failure is null ? results : throw new RunException(failure);
        }
    }
}
