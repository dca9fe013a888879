using System.Diagnostics;
using System.Runtime;
using System.Runtime.ExceptionServices;
using Sweep.Explorer.Views;

namespace Sweep.Explorer.Maps;

/// <summary>Computes some layers of a scene on threads of its own, from the coarsest grid to the finest.</summary>
internal sealed class CellRun(Scene scene, NestedGrids grids, IReadOnlyList<CellLayer> layers) : IDisposable
{
    /// <summary>Enough scenarios to fill the lanes, and few enough that a slow model soon shows something.</summary>
    private const int FirstBatch = 8;

    /// <summary>Batches grow until they take this long, which is how soon the work stops when it is told to.</summary>
    private static readonly TimeSpan BatchTime = TimeSpan.FromMilliseconds(1.5);

    /// <summary>
    /// A batch that is stopped halfway loses its working memory, which the next map would have to make again. So only
    /// one that outlasts the order to stop by this much is interrupted.
    /// </summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(20);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource interruption = new();
    private readonly ManualResetEventSlim idle = new(initialState: true, spinCount: 0);

    /// <summary>Where each batch that is being computed starts, in the order of the cells.</summary>
    private readonly List<int> unfinished = [];
    private int claimed;
    private int wanted;
    private int workers;
    private long jitted;
    private ExceptionDispatchInfo? fault;

    /// <summary>How many of the first cells of <see cref="NestedGrids.Order"/> are done.</summary>
    public int Done
    {
        get
        {
            lock (gate)
            {
                fault?.Throw();
                return unfinished.Count > 0 ? unfinished[0] : claimed;
            }
        }
    }

    /// <summary>The methods, kernels among them, that the runtime had to compile for threads that have ended.</summary>
    public long Jitted => Interlocked.Read(ref jitted);

    /// <param name="finest">The grid to compute up to.</param>
    /// <param name="isNeeded">Runs first, on one of the threads. No cell is computed if it says no.</param>
    public void Start(Grid finest, Func<CancellationToken, bool>? isNeeded = null)
    {
        wanted = finest.Cells;
        idle.Reset();
        Spawn(() =>
        {
            if (isNeeded?.Invoke(interruption.Token) ?? true)
            {
                for (var thread = 1; thread < Environment.ProcessorCount; thread++)
                {
                    Spawn(Compute);
                }

                Compute();
            }
        });
    }

    /// <summary>Returns early if the work ends.</summary>
    public bool Wait(TimeSpan time, CancellationToken cancellation) => idle.Wait(time, cancellation);

    /// <summary>Lets no more batches begin.</summary>
    public void Stop()
    {
        lock (gate)
        {
            wanted = 0;
        }
    }

    public void Dispose()
    {
        Stop();
        if (!idle.Wait(Grace))
        {
            interruption.Cancel();
            idle.Wait();
        }

        // The last thread signals while it holds the lock.
        lock (gate)
        {
            interruption.Dispose();
            idle.Dispose();
        }
    }

    private void Spawn(Action work)
    {
        lock (gate)
        {
            workers++;
        }

        Threads.StartAtLowPriority(() => Work(work));
    }

    private void Work(Action work)
    {
        try
        {
            work();
        }
        catch (Exception thrown)
        {
            lock (gate)
            {
                fault ??= ExceptionDispatchInfo.Capture(thrown);
                wanted = 0;
            }
        }

        Interlocked.Add(ref jitted, JitInfo.GetCompiledMethodCount(currentThread: true));
        lock (gate)
        {
            if (--workers == 0)
            {
                idle.Set();
            }
        }
    }

    private void Compute()
    {
        var batch = new CellBatch(scene, grids, layers);
        var size = Math.Max(1, FirstBatch / scene.Draws);
        while (Claim(size) is (var first, > 0 and var count))
        {
            var start = Stopwatch.GetTimestamp();
            batch.Compute(grids.Order.AsSpan(first, count), interruption.Token);
            lock (gate)
            {
                unfinished.Remove(first);
            }

            if (Stopwatch.GetElapsedTime(start) < BatchTime)
            {
                size = Math.Min(2 * size, batch.MaxCells);
            }
        }
    }

    private (int First, int Count) Claim(int size)
    {
        lock (gate)
        {
            var first = claimed;
            var count = Math.Min(size, wanted - first);
            if (count > 0)
            {
                unfinished.Add(first);
                claimed += count;
            }

            return (first, count);
        }
    }
}
