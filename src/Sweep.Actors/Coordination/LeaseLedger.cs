using Sweep.Actors.Protocol;

namespace Sweep.Actors.Coordination;

/// <summary>
/// Every decision of the coordinator, free of actors and clocks: messages and ticks go in, messages come out.
/// It holds nothing that its peers will not say again, so a new ledger can take over at any moment.
/// </summary>
internal sealed class LeaseLedger(Guid identity)
{
    public const int TicksToLoseWorker = 10;
    public const int TicksToLoseSubmitter = 30;
    private const int TicksToShareLease = 3;
    private const int MostThreads = 65_536;

    private readonly Dictionary<Guid, RunAccount> runs = [];
    private readonly Dictionary<ILink, WorkerAccount> workers = [];
    private long now;
    private long threads;

    /// <summary>The service of the run that was last leased from. A new or idle run starts here, with no credit saved up.</summary>
    private double serviceClock;

    public void Receive(ILink from, IMessage message)
    {
        switch (message)
        {
            case Submit submit:
                Admit(from, submit);
                break;
            case Demand demand:
                Apply(from, demand);
                break;
            case Withdraw withdraw when runs.TryGetValue(withdraw.Run, out var run):
                Drop(run);
                break;
            case Pull pull:
                Serve(from, pull);
                break;
            case Delivery delivery when runs.TryGetValue(delivery.Run, out var run):
                Relay(from, run, delivery);
                break;
            case Fault fault when runs.TryGetValue(fault.Run, out var run) && workers.TryGetValue(from, out var worker) && worker.Release(run, fault.Chunk):
                run.Strike(fault.Chunk, worker, $"{worker.Node} reported: {fault.Reason}");
                break;
            case Goodbye when workers.TryGetValue(from, out var worker):
                Drop(worker);
                break;
            case ActivityWanted:
                from.Send(new Activity([.. workers.Values.Select(worker => worker.View)], [.. runs.Values.Select(run => run.View)]));
                break;
        }
    }

    public void Tick()
    {
        now++;
        foreach (var run in runs.Values.Where(run => now - run.HeardAt > TicksToLoseSubmitter).ToArray())
        {
            Drop(run);
        }

        foreach (var worker in workers.Values.Where(worker => now - worker.HeardAt > TicksToLoseWorker).ToArray())
        {
            Lose(worker);
        }

        foreach (var run in runs.Values)
        {
            SendReceipt(run);
        }

        foreach (var worker in workers.Values)
        {
            SendAgenda(worker);
            TopUp(worker);
            ShareOverdueLeases(worker);
        }
    }

    private void SendReceipt(RunAccount run) => run.Submitter.Send(new Receipt(now, (int)Math.Min(threads, int.MaxValue)));

    private void SendAgenda(WorkerAccount worker) => worker.Link.Send(new Agenda(now, [.. runs.Keys]));

    private void Admit(ILink from, Submit submit)
    {
        runs.TryAdd(submit.Run, new RunAccount(submit, from) { HeardAt = now });
        SendReceipt(runs[submit.Run]);
    }

    private void Apply(ILink from, Demand demand)
    {
        if (!runs.TryGetValue(demand.Run, out var run))
        {
            from.Send(new StudyWanted(identity, demand.Sequence));
            return;
        }

        run.Submitter = from;
        run.HeardAt = now;
        run.Apply(demand);
        if (run.Failure is { } failure)
        {
            from.Send(failure);
        }

        foreach (var worker in workers.Values.TakeWhile(_ => run.HasFree))
        {
            TopUp(worker);
        }
    }

    private void Serve(ILink from, Pull pull)
    {
        if (!workers.TryGetValue(from, out var worker))
        {
            workers[from] = worker = new WorkerAccount(from, pull.Node, Math.Clamp(pull.Threads, 1, MostThreads));
            threads += worker.Threads;
            SendAgenda(worker);
        }

        worker.HeardAt = now;
        worker.Reconcile(pull);
        foreach (var run in runs.Values)
        {
            LeaseSuspects(worker, run);
        }

        TopUp(worker);
    }

    private void Relay(ILink from, RunAccount run, Delivery delivery)
    {
        var first = Array.FindAll(delivery.Results, result => run.Accept(result.Chunk, now));
        if (first.Length > 0)
        {
            run.Submitter.Send(delivery with { Results = first });
        }

        if (workers.TryGetValue(from, out var worker))
        {
            worker.HeardAt = now;
            worker.Settle(run, delivery.Results);
        }
    }

    /// <summary>Fills a worker's queue from the runs that have had least, by start-time fair queueing.</summary>
    private void TopUp(WorkerAccount worker)
    {
        while (runs.Values.Where(run => run.HasFree && Allowance(worker, run) > 0).MinBy(run => run.Service) is { } run)
        {
            var chunks = run.TakeFree(Allowance(worker, run));
            serviceClock = Math.Max(serviceClock, run.Service);
            run.Service = serviceClock + (chunks.Count * worker.CostOf(run));
            worker.Grant(run, chunks, now);
        }
    }

    // No worker takes more than its share of a window, which would leave the others with nothing.
    private long Allowance(WorkerAccount worker, RunAccount run)
    {
        long share = Math.Max(2L * worker.Threads, Math.Min(run.Window, int.MaxValue) * worker.Threads / threads);
        return Math.Min(worker.RoomFor(run), share - worker.HeldOf(run));
    }

    /// <summary>
    /// A chunk that has failed goes only to a worker that has just spoken, lest one that is dead already be counted
    /// against it; to a new worker while there is one; and on its last try apart from others on theirs.
    /// </summary>
    private void LeaseSuspects(WorkerAccount worker, RunAccount run)
    {
        var suspects = run.Suspects();
        if (suspects.Length == 0)
        {
            return;
        }

        bool OnLastTry(long chunk) => run.StrikesOf(chunk) == RunAccount.StrikesAllowed - 1;
        bool holdsLastTry = worker.Assignments.TryGetValue(run, out var assignment) && assignment.LeasedAt.Keys.Any(OnLastTry);
        long room = Math.Max(worker.RoomFor(run), worker.Held <= worker.Threads ? 1 : 0);
        var chunks = new List<long>();
        foreach (var (chunk, blamed) in suspects.TakeWhile(_ => chunks.Count < room))
        {
            if ((!blamed.Contains(worker) || workers.Values.All(blamed.Contains)) && !(holdsLastTry && OnLastTry(chunk)))
            {
                chunks.Add(chunk);
                holdsLastTry |= OnLastTry(chunk);
            }
        }

        worker.Grant(run, chunks, now);
    }

    /// <summary>Gives a worker with an idle thread a second copy of what others have held for long. The first result wins.</summary>
    private void ShareOverdueLeases(WorkerAccount idle)
    {
        foreach (var run in runs.Values.TakeWhile(_ => idle.Held < idle.Threads && idle.HeardAt >= now - 2))
        {
            var overdue = workers.Values
                .Where(other => other != idle && other.Assignments.ContainsKey(run))
                .SelectMany(other => other.Assignments[run].LeasedAt)
                .Where(lease => now - lease.Value >= TicksToShareLease)
                .Select(lease => lease.Key)
                .Where(chunk => run.Needs(chunk) && run.HoldersOf(chunk) == 1 && run.StrikesOf(chunk) == 0);
            idle.Grant(run, [.. overdue.Order().Take((int)Math.Min(idle.RoomFor(run), int.MaxValue))], now);
        }
    }

    private void Lose(WorkerAccount worker)
    {
        foreach (var (run, assignment) in worker.Assignments)
        {
            foreach (long chunk in assignment.LeasedAt.Keys.Order())
            {
                run.Strike(chunk, worker, $"{worker.Node} stopped answering while it held them");
            }
        }

        Drop(worker);
    }

    private void Drop(WorkerAccount worker)
    {
        workers.Remove(worker.Link);
        threads -= worker.Threads;
        foreach (var run in runs.Values)
        {
            worker.ReleaseAll(run);
        }
    }

    private void Drop(RunAccount run)
    {
        runs.Remove(run.Id);
        foreach (var worker in workers.Values)
        {
            worker.ReleaseAll(run);
            SendAgenda(worker);
        }
    }
}
