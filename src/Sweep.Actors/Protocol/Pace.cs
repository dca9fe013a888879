namespace Sweep.Actors.Protocol;

/// <summary>
/// How often workers and the coordinator speak. A large cluster stretches its leases and heartbeats, so that the
/// coordinator gets no more messages than in a small one.
/// </summary>
/// <param name="Stretch">The ticks between heartbeats, and the factor by which leases are longer.</param>
internal readonly record struct Pace(int Stretch)
{
    /// <summary>At ten reports a second each, this many take a small part of one core.</summary>
    private const int WorkersPerStretch = 400;

    /// <summary>Longer leases would leave too much to redo when a worker is lost.</summary>
    private const int MaxStretch = 16;

    public static Pace Quickest => new(1);

    /// <summary>Seconds of work kept queued for each thread: many round trips, yet little to redo.</summary>
    public double QueueSeconds => 0.25 * Stretch;

    /// <summary>Seconds of each thread's work that are reported at once, since a report wakes other threads.</summary>
    public double BatchSeconds => 0.1 * Stretch;

    /// <summary>A lease this old has outlasted its queue and its batch by a wide margin.</summary>
    public int TicksToStraggle => 2 + Stretch;

    /// <summary>Ten ticks in a small cluster, and never less than three heartbeats.</summary>
    public int TicksToLoseWorker => 7 + (3 * Stretch);

    public static Pace For(int workers) => new(Math.Clamp(1 + ((workers - 1) / WorkersPerStretch), 1, MaxStretch));
}
