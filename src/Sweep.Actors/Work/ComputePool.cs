using System.Diagnostics;
using Sweep.Actors.Protocol;
using Sweep.Studies;

namespace Sweep.Actors.Work;

/// <summary>Dedicated threads that work through a <see cref="Backlog"/>. The actors' threads must stay free.</summary>
internal sealed class ComputePool : IDisposable
{
    /// <summary>The main thread's usual stack, so that a formula within the limits compiles on any thread.</summary>
    private const int StackBytes = 8 << 20;

    private readonly object gate = new();
    private readonly Backlog backlog;
    private bool asked;
    private bool stopped;

    /// <exception cref="RunException">The system does not allow so many threads.</exception>
    public ComputePool(string node, int threads, JobLoader load)
    {
        backlog = new Backlog(node, threads, load);
        try
        {
            foreach (int index in Enumerable.Range(0, threads))
            {
                var thread = new Thread(() => Work(index), StackBytes) { Name = $"sweep worker {index}" };
                thread.IsBackground = true;
                thread.Start();
            }
        }
        catch (Exception error) when (error is OutOfMemoryException or ThreadStartException)
        {
            Dispose();
            throw new RunException($"the system does not allow {threads} threads; ask for fewer with --workers", error);
        }
    }

    /// <summary>Called on a compute thread when <see cref="Report"/> is due.</summary>
    public Action? ReportWanted { get; set; }

    public void Receive(IMessage message)
    {
        lock (gate)
        {
            backlog.Receive(message);
            if (message is Lease)
            {
                Monitor.PulseAll(gate);
            }
        }
    }

    /// <inheritdoc cref="Backlog.Tick"/>
    public bool Tick()
    {
        lock (gate)
        {
            return backlog.Tick();
        }
    }

    public List<IMessage> Report()
    {
        lock (gate)
        {
            asked = false;
            return backlog.Report();
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            stopped = true;
            backlog.KeepOnly([]);
            Monitor.PulseAll(gate);
        }
    }

    private void Work(int thread)
    {
        while (Take() is var (job, task))
        {
            try
            {
                var compute = job.FunctionFor(thread);
                long start = Stopwatch.GetTimestamp();
                byte[] payload = compute(task, job.Ended);
                var result = new Computed(task, Stopwatch.GetElapsedTime(start).TotalSeconds, payload);
                Record(() => backlog.Complete(job, result));
            }
            catch (Exception error)
            {
                job.Discard(thread);
                Record(() => backlog.Fail(job, task, error.Message));
            }
        }
    }

    private (LoadedJob, long)? Take()
    {
        lock (gate)
        {
            while (!stopped)
            {
                if (backlog.TryTake(out var work))
                {
                    return work;
                }

                Monitor.Wait(gate);
            }

            return null;
        }
    }

    private void Record(Action outcome)
    {
        bool ask;
        lock (gate)
        {
            outcome();
            ask = !asked && backlog.IsReportDue;
            asked |= ask;
        }

        if (ask)
        {
            ReportWanted?.Invoke();
        }
    }
}
