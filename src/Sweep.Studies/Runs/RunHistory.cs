namespace Sweep.Studies.Runs;

/// <summary>One stretch of work on a run: the first, or a resumption.</summary>
internal sealed record Attempt(string Version, DateTimeOffset Started, long FirstScenario, double Seconds);

/// <summary>The scenarios that one node computed, and the time that its threads spent on them.</summary>
internal readonly record struct NodeShare(string Name, long Scenarios, double Seconds);

/// <summary>When and where the stored part of a run was computed.</summary>
internal sealed record RunHistory(IReadOnlyList<Attempt> Attempts, IReadOnlyList<NodeShare> Nodes);

/// <summary>All that is needed to continue a run: its history, and a state that only its own kind can read.</summary>
internal sealed record Checkpoint(RunHistory History, ReadOnlyMemory<byte> State);
