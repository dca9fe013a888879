using Sweep.Actors.Protocol;
using Sweep.Models.Text;

namespace Sweep.Actors.Coordination;

/// <summary>
/// Every decision of the coordinator, free of actors and clocks: messages and ticks go in, messages come out.
/// It holds nothing that its peers will not say again, so a new ledger can take over at any moment.
/// </summary>
internal sealed class LeaseLedger(Action<string> log)
{
    private const int TicksToLoseSubmitter = 30;
    private const int MaxThreads = 65_536;

    private readonly Guid identity = Guid.NewGuid();
    private readonly Dictionary<Guid, JobAccount> jobs = [];
    private readonly Dictionary<ILink, WorkerAccount> workers = [];
    private readonly HashSet<Guid> cancelledRuns = [];

    /// <summary>The workers that were left with room when no task was free, longest waiting first.</summary>
    private readonly Queue<WorkerAccount> waiting = [];
    private Pace pace = Pace.Quickest;
    private long now;
    private long threads;

    /// <summary>The virtual time of the last lease. A new or idle job starts here, with no credit saved up.</summary>
    private double virtualTime;

    /// <summary>A node with no threads is a worker too, so that it hears whether the cluster is busy.</summary>
    private IEnumerable<WorkerAccount> Computing => workers.Values.Where(worker => worker.Threads > 0);

    public void Receive(ILink from, IMessage message)
    {
        var worker = workers.GetValueOrDefault(from);
        switch (message)
        {
            case Submit submit:
                SendHeartbeat(jobs.GetValueOrDefault(submit.Job.Id) ?? Admit(from, submit));
                break;
            case Demand demand when jobs.TryGetValue(demand.Job, out var job):
                Apply(from, job, demand);
                break;
            case Demand demand:
                from.Send(new JobWanted(demand.Job, demand.Sequence));
                break;
            case Withdraw withdraw when jobs.TryGetValue(withdraw.Job, out var job):
                Drop(job, "ended");
                break;
            case Pull pull:
                Serve(worker ?? Admit(from, pull), pull);
                break;
            case Delivery delivery when jobs.TryGetValue(delivery.Job, out var job):
                Relay(worker, job, delivery);
                break;
            case TaskFailed failed when jobs.TryGetValue(failed.Job, out var job):
                if (worker is not null && worker.Release(job, failed.Index))
                {
                    log($"a task of run {job.View} failed on {worker.Node}: {failed.Reason}");
                    job.CountFailure(failed.Index, worker, $"{worker.Node} reported: {failed.Reason}");
                }

                break;
            case Goodbye when worker is not null:
                Drop(worker);
                break;
            case Cancel cancel:
                Cancel(cancel);
                SendActivity(from);
                break;
            case ActivityWanted:
                SendActivity(from);
                break;
        }
    }

    public void Tick()
    {
        now++;
        foreach (var job in jobs.Values.Where(job => now - job.HeardAt > TicksToLoseSubmitter).ToArray())
        {
            Drop(job, "lost its submitter");
        }

        workers.Values.Where(worker => now - worker.HeardAt > pace.TicksToLoseWorker).ToList().ForEach(Lose);

        // The pace quickens by steps, so that no worker is overdue at a pace of which it has not heard.
        if (now % pace.TicksToLoseWorker == 0 && Pace.For(workers.Count) != pace)
        {
            pace = new Pace(pace.Stretch - 1);
        }

        foreach (var (index, worker) in workers.Values.Index())
        {
            if ((now + index) % pace.Stretch == 0)
            {
                SendHeartbeat(worker, isBusy: jobs.Count > 0);
                TopUp(worker);
            }
        }

        foreach (var job in jobs.Values)
        {
            SendHeartbeat(job);
            BackUpStragglers(job);
        }
    }

    private void SendHeartbeat(JobAccount job) =>
        job.Submitter.Send(new SubmitterHeartbeat(identity, now, int.CreateSaturating(threads), pace.Stretch));

    private void SendHeartbeat(WorkerAccount worker, bool isBusy) =>
        worker.Link.Send(new WorkerHeartbeat(now, [.. jobs.Keys], isBusy, pace.Stretch));

    private void SendActivity(ILink to) => to.Send(new Activity(
        [.. Computing.Select(worker => worker.View)],
        [.. jobs.Values.Select(job => job.View).DistinctBy(run => run.Run)]));

    private List<JobAccount> JobsOf(Guid run) => [.. jobs.Values.Where(job => job.Definition.Run == run)];

    private JobAccount Admit(ILink from, Submit submit)
    {
        var (id, run, name, _, _) = submit.Job;
        if (JobsOf(run).Count == 0)
        {
            log($"run {RunView.Label(run, name)} was submitted");
        }

        var job = new JobAccount(submit, from) { HeardAt = now };
        jobs.Add(id, job);
        if (cancelledRuns.Contains(run))
        {
            job.Halt(new Cancel(run));
        }

        return job;
    }

    // The run is remembered, since it may be between two jobs, or its submitter may be frozen.
    private void Cancel(Cancel cancel)
    {
        if (JobsOf(cancel.Run) is [var first, ..] affected && cancelledRuns.Add(cancel.Run))
        {
            log($"run {first.View} was cancelled");
            affected.ForEach(job => job.Halt(cancel));
        }
    }

    private void Apply(ILink from, JobAccount job, Demand demand)
    {
        job.Submitter = from;
        job.HeardAt = now;
        job.Apply(demand);
        if (job.Halted is { } reason)
        {
            from.Send(reason);
        }

        for (int turns = waiting.Count; turns > 0 && job.HasFree; turns--)
        {
            var worker = waiting.Dequeue();
            worker.IsWaiting = false;
            if (workers.GetValueOrDefault(worker.Link) == worker)
            {
                TopUp(worker);
            }
        }
    }

    private WorkerAccount Admit(ILink from, Pull pull)
    {
        var worker = new WorkerAccount(from, pull.Node, Math.Clamp(pull.Threads, 0, MaxThreads), () => pace);
        workers.Add(from, worker);
        threads += worker.Threads;
        pace = new Pace(Math.Max(pace.Stretch, Pace.For(workers.Count).Stretch));
        SendHeartbeat(worker, isBusy: jobs.Count > 0);
        return worker;
    }

    private void Serve(WorkerAccount worker, Pull pull)
    {
        worker.HeardAt = now;
        worker.Reconcile(pull);
        foreach (var job in jobs.Values)
        {
            LeaseRetries(worker, job);
        }

        TopUp(worker);
    }

    private void Relay(WorkerAccount? worker, JobAccount job, Delivery delivery)
    {
        var first = Array.FindAll(delivery.Results, result => job.Accept(result.Index, now));
        if (first.Length > 0)
        {
            job.Submitter.Send(delivery with { Results = first });
        }

        worker?.HeardAt = now;
        worker?.Settle(job, delivery.Results);
    }

    /// <summary>Fills a worker's queue from the jobs that have had least, by start-time fair queueing.</summary>
    private void TopUp(WorkerAccount worker)
    {
        var eligible = jobs.Values.Where(job => job.HasFree && Allowance(worker, job) > 0);
        while (eligible.MinBy(job => job.VirtualTime) is { } job)
        {
            var tasks = job.TakeFree(Allowance(worker, job));
            virtualTime = Math.Max(virtualTime, job.VirtualTime);
            job.VirtualTime = virtualTime + (tasks.Count * worker.CostOf(job));
            worker.Grant(job, tasks, now);
        }

        if (!worker.IsWaiting && worker.HasRoom)
        {
            worker.IsWaiting = true;
            waiting.Enqueue(worker);
        }
    }

    // No worker takes more than its share of a window, which would leave the others with nothing.
    private long Allowance(WorkerAccount worker, JobAccount job)
    {
        long share = (long)Math.Ceiling((double)job.Window * worker.Threads / Math.Max(threads, 1));
        return Math.Min(worker.RoomFor(job), share - worker.LeasesOf(job).Count);
    }

    /// <summary>
    /// A task that has failed goes only to a worker that has just spoken, since one that is dead already would count
    /// against it. It goes to a worker that has not tried it while there is one. No worker holds two tasks that are on
    /// their last try, so that a deadly task does not take a harmless one with it.
    /// </summary>
    private void LeaseRetries(WorkerAccount worker, JobAccount job)
    {
        bool mayQueueOne = worker.Threads > 0 && worker.Held <= worker.Threads;
        long room = Math.Max(worker.RoomFor(job), mayQueueOne ? 1 : 0);
        var tasks = new List<long>();
        foreach (var (task, failedOn) in job.Retries().TakeWhile(_ => tasks.Count < room))
        {
            bool isSuitable = !failedOn.Contains(worker) || Computing.All(failedOn.Contains);
            if (isSuitable && !(job.IsOnLastTry(task) && worker.LeasesOf(job).Keys.Concat(tasks).Any(job.IsOnLastTry)))
            {
                tasks.Add(task);
            }
        }

        worker.Grant(job, tasks, now);
    }

    /// <summary>
    /// Gives workers with an idle thread a copy of what others have held for long. The first result wins.
    /// </summary>
    private void BackUpStragglers(JobAccount job)
    {
        var overdue = workers.Values
            .SelectMany(worker => worker.LeasesOf(job))
            .Where(lease => now - lease.Value >= pace.TicksToStraggle)
            .Select(lease => lease.Key)
            .Where(task => job.Needs(task) && job.HoldersOf(task) == 1 && job.FailuresOf(task) == 0);
        SortedSet<long>? stragglers = null;
        foreach (var idle in workers.Values.Where(w => w.Held < w.Threads && now - w.HeardAt < pace.TicksToStraggle))
        {
            stragglers ??= [.. overdue];
            var others = stragglers.Where(task => !idle.LeasesOf(job).ContainsKey(task));
            long[] copies = [.. others.Take(int.CreateSaturating(idle.RoomFor(job)))];
            idle.Grant(job, copies, now);
            stragglers.ExceptWith(copies);
        }
    }

    private void Lose(WorkerAccount worker)
    {
        log($"{worker.Node} stopped answering, with {Spelling.Count(worker.Held, "task")} to give to others");
        foreach (var job in jobs.Values)
        {
            foreach (long task in worker.LeasesOf(job).Keys.Order())
            {
                job.CountFailure(task, worker, $"{worker.Node} stopped answering while it held them");
            }
        }

        Drop(worker);
    }

    private void Drop(WorkerAccount worker)
    {
        workers.Remove(worker.Link);
        threads -= worker.Threads;
        foreach (var job in jobs.Values)
        {
            worker.ReleaseAll(job);
        }
    }

    private void Drop(JobAccount job, string how)
    {
        jobs.Remove(job.Definition.Id);
        if (JobsOf(job.Definition.Run).Count == 0)
        {
            log($"run {job.View} {how}");
        }

        foreach (var worker in workers.Values)
        {
            worker.ReleaseAll(job);
            SendHeartbeat(worker, isBusy: true);
            TopUp(worker);
        }
    }
}
