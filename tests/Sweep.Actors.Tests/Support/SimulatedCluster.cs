using Sweep.Actors.Coordination;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;
using Sweep.Actors.Work;

namespace Sweep.Actors.Tests.Support;

/// <summary>
/// The real ledger, backlogs and windows on a network that drops, repeats and reorders as a seed dictates.
/// </summary>
internal sealed class SimulatedCluster(int seed)
{
    public const int StepsPerTick = 20;
    private const double SecondsPerStep = 0.5 / StepsPerTick;

    private readonly Random random = new(seed);
    private readonly PriorityQueue<Action, (long, long)> inFlight = new();
    private readonly List<SimulatedWorker> workers = [];
    private readonly List<(Party Party, ResultWindow Window, Recorder Run)> submitters = [];
    private long sent;

    public double Loss { get; init; }

    public double Repetition { get; init; }

    public int LongestDelay { get; init; }

    public long Step { get; private set; }

    public IReadOnlyList<SimulatedWorker> Workers => workers;

    public long Sent => sent;

    public List<string> Log { get; } = [];

    private LeaseLedger Ledger { get => field ??= new(Log.Add); set; }

    private Party Coordinator => field ??= new Party((from, message) => Ledger.Receive(from, message));

    /// <param name="threads">How many tasks it computes at once.</param>
    /// <param name="stepsFor">The steps that a task of a run takes.</param>
    public SimulatedWorker AddWorker(int threads, Func<Guid, long, int> stepsFor)
    {
        workers.Add(new SimulatedWorker($"worker {workers.Count}", threads, stepsFor));
        return workers[^1];
    }

    public Recorder Submit(long tasks, long first = 0)
    {
        var run = new Recorder(tasks, first);
        var window = run.CreateWindow();
        submitters.Add((new Party(window.Receive), window, run));
        return run;
    }

    public void ReplaceCoordinator() => Ledger = new LeaseLedger(Log.Add);

    public void RunUntil(Func<bool> done, Action eachStep = null)
    {
        for (long limit = Step + (2000 * StepsPerTick); !done(); Advance())
        {
            Assert.True(Step < limit, "The runs made no end.");
            eachStep?.Invoke();
        }
    }

    public void RunTicks(int ticks)
    {
        long end = Step + (ticks * StepsPerTick);
        RunUntil(() => Step >= end);
    }

    private void Advance()
    {
        bool tick = Step++ % StepsPerTick == 0;
        while (inFlight.TryPeek(out _, out var due) && due.Item1 <= Step)
        {
            inFlight.Dequeue()();
        }

        if (tick)
        {
            Ledger.Tick();
        }

        foreach (var worker in workers.Where(worker => !worker.Party.Silent))
        {
            worker.Work();
            if (((tick && worker.Backlog.Tick()) || worker.Backlog.IsReportDue) && !worker.Party.Silent)
            {
                worker.Backlog.Report().ForEach(new Link(this, worker.Party, Coordinator).Send);
            }
        }

        foreach (var (party, window, _) in submitters.Where(submitter => !submitter.Run.Ended.IsCompleted))
        {
            Action<ILink> speak = tick ? window.Tick : window.Slide;
            speak(new Link(this, party, Coordinator));
        }
    }

    private void Post(Party from, Party to, IMessage message)
    {
        for (int copies = random.NextDouble() < Repetition ? 2 : 1; copies > 0; copies--)
        {
            if (random.NextDouble() >= Loss)
            {
                inFlight.Enqueue(() =>
                    to.Receive(new Link(this, to, from), message), (Step + 1 + random.Next(LongestDelay + 1), sent++));
            }
        }
    }

    internal sealed class Party(Action<ILink, IMessage> receive)
    {
        public bool Silent { get; set; }

        public void Receive(ILink from, IMessage message)
        {
            if (!Silent)
            {
                receive(from, message);
            }
        }
    }

    internal sealed class SimulatedWorker
    {
        private readonly List<(LoadedJob Job, long Task, int Steps, long DueAt)> running = [];
        private readonly int threads;
        private readonly Func<Guid, long, int> stepsFor;
        private long clock;

        public SimulatedWorker(string name, int threads, Func<Guid, long, int> stepsFor)
        {
            this.threads = threads;
            this.stepsFor = stepsFor;
            Backlog = new Backlog(name, threads, _ => throw new InvalidOperationException("Nothing is compiled here."));
            Party = new Party((_, message) => Backlog.Receive(message));
        }

        public Backlog Backlog { get; }

        public Party Party { get; }

        public Func<long, bool> DiesOf { get; set; } = _ => false;

        public Func<long, bool> ThrowsOn { get; set; } = _ => false;

        public List<long> Started { get; } = [];

        /// <summary>One step of each thread.</summary>
        public void Work()
        {
            var finished = running.FindAll(work => work.DueAt <= clock);
            running.RemoveAll(finished.Contains);
            foreach (var (job, task, steps, _) in finished)
            {
                if (ThrowsOn(task))
                {
                    Backlog.Fail(job, task, "out of cheese");
                }
                else
                {
                    Backlog.Complete(job, new Computed(task, steps * SecondsPerStep, Recorder.Payload(task)));
                }
            }

            while (running.Count < threads && Backlog.TryTake(out var work))
            {
                int steps = stepsFor(work.Job.Id, work.Task);
                running.Add((work.Job, work.Task, steps, clock + steps));
                Started.Add(work.Task);
                Party.Silent |= DiesOf(work.Task);
            }

            clock++;
        }
    }

    private sealed record Link(SimulatedCluster Network, Party From, Party To) : ILink
    {
        public void Send(IMessage message) => Network.Post(From, To, message);
    }
}
