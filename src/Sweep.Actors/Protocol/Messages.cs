using MessagePack;

namespace Sweep.Actors.Protocol;

/// <summary>
/// Everything that crosses the wire; no other type is ever deserialized. Any message may be lost, repeated or late.
/// </summary>
/// <remarks>
/// Loss is found without time-outs. Each tick the coordinator sends a stamp, which its peers echo. A link keeps its
/// order, so what was sent before an echoed stamp has either arrived or will never arrive.
/// </remarks>
[Union(0, typeof(Submit))]
[Union(1, typeof(Demand))]
[Union(2, typeof(Withdraw))]
[Union(3, typeof(StudyWanted))]
[Union(4, typeof(Receipt))]
[Union(5, typeof(Abandoned))]
[Union(6, typeof(Pull))]
[Union(7, typeof(Delivery))]
[Union(8, typeof(Fault))]
[Union(9, typeof(Goodbye))]
[Union(10, typeof(Brief))]
[Union(11, typeof(Lease))]
[Union(12, typeof(Agenda))]
[Union(13, typeof(Hello))]
[Union(14, typeof(Welcome))]
[Union(15, typeof(ActivityWanted))]
[Union(16, typeof(Activity))]
internal interface IMessage;

/// <summary>Submitter to coordinator: a packed study.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Submit(Guid Run, string Name, byte[] Study) : IMessage;

/// <summary>Submitter to coordinator: it wants the chunks from <c>Next</c> up to <c>Limit</c>, except those it holds.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Demand(Guid Run, long Sequence, long Echo, long Next, long Limit, long[] Held, long Done, long Scenarios) : IMessage;

/// <summary>Submitter to coordinator: the run is over.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Withdraw(Guid Run) : IMessage;

/// <summary>Coordinator to submitter: the demand with this number is for a run that it does not know.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record StudyWanted(Guid Coordinator, long Sequence) : IMessage;

/// <summary>Coordinator to submitter, each tick: a stamp to echo, and how many threads the cluster has.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Receipt(long Stamp, int Threads) : IMessage;

/// <summary>Coordinator to submitter: a chunk failed too often to try again.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Abandoned(long Chunk, string Reason) : IMessage;

/// <summary>Worker to coordinator: it is alive, holds these chunks, and will take more.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Pull(string Node, int Threads, long Echo, Holding[] Holdings) : IMessage;

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Holding(Guid Run, long[] Chunks);

/// <summary>Worker to coordinator, and on to the submitter: finished chunks.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Delivery(Guid Run, string Node, ChunkResult[] Results) : IMessage;

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record ChunkResult(long Chunk, double Seconds, byte[] Payload);

/// <summary>Worker to coordinator: computing a chunk threw.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Fault(Guid Run, long Chunk, string Reason) : IMessage;

/// <summary>Worker to coordinator: it is leaving, through no fault of its chunks.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Goodbye : IMessage;

/// <summary>Coordinator to worker: the study behind the leases that follow.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Brief(Guid Run, byte[] Study) : IMessage;

/// <summary>Coordinator to worker: chunks to compute.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Lease(Guid Run, long[] Chunks) : IMessage;

/// <summary>Coordinator to worker, each tick: a stamp to echo, and the runs that are still wanted.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Agenda(long Stamp, Guid[] Runs) : IMessage;

/// <summary>Anyone to a node: what cluster is it in?</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Hello : IMessage;

/// <summary>A node's view of its cluster: no members until it has joined one. <c>Anchored</c> nodes have no one else to join.</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Welcome(string? Coordinator, MemberView[] Members, bool Anchored) : IMessage;

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record MemberView(string Address, string State, bool Reachable, bool MayCoordinate);

/// <summary>Anyone to the coordinator: what is it doing?</summary>
[MessagePackObject(true, AllowPrivate = true)]
internal sealed record ActivityWanted : IMessage;

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record Activity(WorkerView[] Workers, RunView[] Runs) : IMessage;

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record WorkerView(string Node, int Threads, long Delivered);

[MessagePackObject(true, AllowPrivate = true)]
internal sealed record RunView(Guid Run, string Name, long Done, long Scenarios);
