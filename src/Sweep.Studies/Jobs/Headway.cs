namespace Sweep.Studies.Jobs;

/// <summary>How far a run is. <c>Done</c> includes what was stored before a resumption.</summary>
internal sealed record Headway(long Done, long Total, string Units = "scenarios", long Failed = 0)
{
    /// <summary>What a run of several jobs is doing now, such as "Profiling".</summary>
    public string? Stage { get; init; }
}
