using MessagePack;

namespace Sweep.Actors.Protocol;

/// <summary>
/// Everything that crosses the wire; no other type is ever deserialized. Any message may be lost, repeated or late.
/// </summary>
/// <remarks>
/// Loss is found without time-outs. The coordinator's heartbeats carry a stamp, which its peers echo. A link keeps its
/// order, so what was sent before an echoed stamp has either arrived or will never arrive.
/// </remarks>
[Union(0, typeof(Submit))]
[Union(1, typeof(Demand))]
[Union(2, typeof(Withdraw))]
[Union(3, typeof(JobWanted))]
[Union(4, typeof(SubmitterHeartbeat))]
[Union(5, typeof(JobFailed))]
[Union(6, typeof(Pull))]
[Union(7, typeof(Delivery))]
[Union(8, typeof(TaskFailed))]
[Union(9, typeof(Goodbye))]
[Union(10, typeof(LoadJob))]
[Union(11, typeof(Lease))]
[Union(12, typeof(WorkerHeartbeat))]
[Union(13, typeof(Hello))]
[Union(14, typeof(Welcome))]
[Union(15, typeof(ActivityWanted))]
[Union(16, typeof(Activity))]
[Union(17, typeof(Cancel))]
internal interface IMessage;

/// <summary>Submitter to coordinator: a packed job, and how many of its units there are.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Submit(LoadJob Job, string Units, long Total) : IMessage;

/// <summary>
/// Submitter to coordinator: it wants the tasks from <c>Next</c> up to <c>Limit</c>, except those that it holds.
/// That list can be long, so it is sent once a tick and is null otherwise.
/// </summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Demand(Guid Job, long Sequence, long Echo, long Next, long Limit, long[]? Held, long Done)
    : IMessage;

/// <summary>Submitter to coordinator: the job is over.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Withdraw(Guid Job) : IMessage;

/// <summary>Coordinator to submitter: the demand with this number is for a job that it does not know.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record JobWanted(Guid Job, long Sequence) : IMessage;

/// <summary>Coordinator to submitter, each tick: a stamp to echo, and how many threads the cluster has.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record SubmitterHeartbeat(Guid Coordinator, long Stamp, int Threads, int Stretch) : IMessage;

/// <summary>Coordinator to submitter: a task failed too often to try again.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record JobFailed(Guid Job, long Index, string Reason) : IMessage;

/// <summary>Worker to coordinator: it is alive, holds these tasks, and will take more.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Pull(string Node, int Threads, long Echo, Holding[] Holdings) : IMessage;

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Holding(Guid Job, long[] Tasks);

/// <summary>Worker to coordinator, and on to the submitter: finished tasks.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Delivery(Guid Job, string Node, Computed[] Results) : IMessage;

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Computed(long Index, double Seconds, byte[] Payload);

/// <summary>Worker to coordinator: computing a task threw.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record TaskFailed(Guid Job, long Index, string Reason) : IMessage;

/// <summary>Worker to coordinator: it is leaving, through no fault of its tasks.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Goodbye : IMessage;

/// <summary>Coordinator to worker: the job behind the leases that follow. A run may have many jobs.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record LoadJob(Guid Id, Guid Run, string Name, string Kind, byte[] Packed) : IMessage;

/// <summary>Coordinator to worker: tasks to compute.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Lease(Guid Job, long[] Tasks) : IMessage;

/// <summary>
/// Coordinator to worker: a stamp to echo, the jobs that are still wanted, and whether there has just been any job.
/// </summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record WorkerHeartbeat(long Stamp, Guid[] Jobs, bool IsBusy, int Stretch) : IMessage;

/// <summary>Anyone to a node: what cluster is it in?</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Hello : IMessage;

/// <summary>
/// A node's view of its cluster: no members until it has joined one. An <c>Anchored</c> node has no one else to join.
/// </summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Welcome(string? Coordinator, MemberView[] Members, bool Anchored) : IMessage;

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record MemberView(string Address, string State, bool Reachable, bool MayCoordinate);

/// <summary>
/// Anyone to the coordinator, which answers with its activity and tells the submitter: stop this run.
/// </summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Cancel(Guid Run) : IMessage;

/// <summary>Anyone to the coordinator: what is it doing?</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record ActivityWanted : IMessage;

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Activity(WorkerView[] Workers, RunView[] Runs) : IMessage;

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record WorkerView(string Node, int Threads, long Delivered);

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record RunView(Guid Run, string Name, long Done, long Total, string Units)
{
    /// <summary>The name, and enough of the id to tell it from another run of that name.</summary>
    public static string Label(Guid run, string name) => $"{name.ReplaceLineEndings(" ")} ({run.ToString()[..8]})";

    public override string ToString() =>
        FormattableString.Invariant($"{Label(Run, Name)} at {Done:N0} of {Total:N0} {Units}");
}
