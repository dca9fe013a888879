using Sweep.Studies;

namespace Sweep.Actors.Submission;

/// <summary>Carries chunks from the submitter to the thread that stores them, which may block on the disk.</summary>
internal sealed class Feed(long first) : IRunListener
{
    private readonly object gate = new();
    private readonly List<Arrival> arrived = [];
    private string? failure;
    private long stored = first;

    public long Stored
    {
        get => Volatile.Read(ref stored);
        set => Volatile.Write(ref stored, value);
    }

    public void Take(IReadOnlyList<Arrival> chunks)
    {
        lock (gate)
        {
            arrived.AddRange(chunks);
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

    /// <summary>The chunks that have come, waiting a while if none has. A failure is thrown once those before it are taken.</summary>
    public Arrival[] Drain(TimeSpan patience)
    {
        lock (gate)
        {
            if (arrived.Count == 0 && failure is null)
            {
                Monitor.Wait(gate, patience);
            }

            Arrival[] chunks = [.. arrived];
            arrived.Clear();
            return chunks.Length > 0 || failure is null ? chunks : throw new RunException(failure);
        }
    }
}
