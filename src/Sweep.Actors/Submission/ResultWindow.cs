using Sweep.Actors.Coordination;
using Sweep.Actors.Protocol;
using Sweep.Studies.Jobs;

namespace Sweep.Actors.Submission;

/// <summary>
/// A submitter's side of the protocol for one job, free of actors. It puts results in order, and asks only for a
/// sliding window beyond what is stored, so memory stays flat however slow the disk or one worker.
/// </summary>
internal sealed class ResultWindow(Submit submit, Job job, IResultSink sink, long usualBytes)
{
    public const int MaxCoordinatorsLost = 4;
    public const int MaxTasksPerThread = 256;
    private const int MinTasksPerThread = 3;

    /// <summary>
    /// The usual size serves this many threads, and the window of a larger cluster grows in proportion.
    /// </summary>
    private const int UsualThreads = 32;

    /// <summary>The window never grows past this, unless the leases are stretched more than twofold.</summary>
    private const long MaxBytes = 512 << 20;

    /// <summary>
    /// The coordinator hears of new room once it is this share of the window, and otherwise at the next tick.
    /// </summary>
    private const double StepShare = 1.0 / 32;

    /// <summary>
    /// The estimate of a result's size rises at once, and falls by this factor with each smaller result.
    /// </summary>
    private const double SizeDecay = 0.95;

    private readonly Dictionary<long, TaskResult> early = [];

    /// <summary>The coordinators that have had the job since the last new result.</summary>
    private readonly HashSet<Guid> coordinators = [];
    private long next = job.First;
    private long limit = job.First;
    private long sequence;
    private long submittedAfter;
    private long echo;
    private int threads;
    private int stretch = 1;
    private double? resultBytes;

    /// <summary>The ticks since the coordinator last spoke.</summary>
    public int SilentTicks { get; private set; }

    /// <summary>The ticks for which the cluster has had no thread to compute on.</summary>
    public int WorkerlessTicks { get; private set; }

    private Guid Id => submit.Job.Id;

    public void Submit(ILink coordinator)
    {
        submittedAfter = sequence;
        echo = 0;
        coordinator.Send(submit);
        Ask(coordinator, listsHeld: true);
    }

    public void Receive(ILink coordinator, IMessage message)
    {
        SilentTicks = 0;
        switch (message)
        {
            // An answer to a demand from before the job was sent says nothing of whether it arrived.
            case JobWanted wanted when wanted.Job == Id && wanted.Sequence > submittedAfter:
                Submit(coordinator);
                break;
            case SubmitterHeartbeat heartbeat:
                echo = heartbeat.Stamp;
                threads = heartbeat.Threads;
                stretch = heartbeat.Stretch;
                Count(heartbeat.Coordinator);
                Ask(coordinator, listsHeld: true);
                break;
            case Delivery delivery when delivery.Job == Id:
                Reorder(delivery);
                break;
            case Cancel:
                Stop("the run was cancelled with 'sweep cancel'");
                break;
            case JobFailed failed when failed.Job == Id:
                Fail(failed.Index, $" in {JobAccount.MaxTries} tries. The last time, {failed.Reason}");
                break;
        }
    }

    public void Tick(ILink coordinator)
    {
        SilentTicks++;
        WorkerlessTicks = threads == 0 ? WorkerlessTicks + 1 : 0;
        Ask(coordinator);
    }

    /// <summary>Asks for more if enough has been stored to be worth a message.</summary>
    public void Slide(ILink coordinator)
    {
        if (sink.Stored == job.Count || (limit < job.Count && sink.Stored + Size() - limit >= StepShare * Size()))
        {
            Ask(coordinator);
        }
    }

    public void Ask(ILink coordinator, bool listsHeld = false)
    {
        long stored = sink.Stored;
        limit = Math.Max(limit, Math.Min(job.Count, stored + Size()));
        long[]? held = listsHeld ? [.. early.Keys] : null;
        coordinator.Send(new Demand(Id, ++sequence, echo, next, limit, held, job.UnitsBefore(stored)));
    }

    public void Stop(string reason) => sink.Fail($"{reason}\nThe work so far is saved; the same command continues it.");

    public void Withdraw(ILink coordinator) => coordinator.Send(new Withdraw(Id));

    private long Size()
    {
        double busy = Math.Max(threads, 1);
        double bytes = Math.Max(resultBytes ?? job.MaxResultBytes, 1);
        double usual = usualBytes * Math.Max(1, busy / UsualThreads) / bytes;
        double wanted = Math.Clamp(usual, busy * MinTasksPerThread, busy * MaxTasksPerThread * stretch);
        double allowed = MaxBytes * Math.Max(1, stretch / 2.0) / bytes;
        return (long)Math.Min(wanted, Math.Max(allowed, MinTasksPerThread));
    }

    // A task that kills the coordinator's own node takes the record of its failures with it, so those are counted here.
    private void Count(Guid coordinator)
    {
        if (next < job.Count && coordinators.Add(coordinator) && coordinators.Count > MaxCoordinatorsLost)
        {
            Fail(next, $": the coordinator was lost {MaxCoordinatorsLost} times in a row with no progress");
        }
    }

    private void Reorder(Delivery delivery)
    {
        foreach (var (index, seconds, payload) in delivery.Results)
        {
            if (index >= next && index < limit && early.TryAdd(index, new(index, delivery.Node, seconds, payload)))
            {
                resultBytes = Math.Max(payload.Length, SizeDecay * (resultBytes ?? 0));
                coordinators.Clear();
            }
        }

        var ready = new List<TaskResult>();
        for (; early.Remove(next, out var result); next++)
        {
            ready.Add(result);
        }

        if (ready.Count > 0)
        {
            sink.Take(ready);
        }
    }

    private void Fail(long task, string how) => sink.Fail(job.Describe(task) + " could not be computed" + how);
}
