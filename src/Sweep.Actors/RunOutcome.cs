using Sweep.Studies;
using Sweep.Studies.Jobs;
using Sweep.Studies.Runs;

namespace Sweep.Actors;

/// <summary>A complete run.</summary>
public sealed class RunOutcome
{
    private readonly StudyOutcome outcome;

    internal RunOutcome(StudyOutcome outcome) => this.outcome = outcome;

    /// <summary>The folder that holds the result files.</summary>
    public string Folder => outcome.Folder;

    /// <summary>The number of scenarios.</summary>
    public long Scenarios => outcome.Scenarios;

    /// <summary>The number of scenarios whose status is not <c>ok</c>.</summary>
    public long Failed => outcome.Failed;

    /// <summary>Whether the folder held these results already, so that nothing was computed.</summary>
    public bool WasAlreadyComplete => outcome.Results is null;

    /// <summary>
    /// What the run found, for a report; null if it <see cref="WasAlreadyComplete"/>. The rows are only in the folder.
    /// </summary>
    public StudyResults? Results => field ??= outcome.Results is { } results ? new StudyResults(results) : null;

    /// <summary>The earlier version of Sweep that computed some or all of these results, or null if none did.</summary>
    public string? EarlierVersion => outcome.EarlierVersion;
}

/// <summary>How far a run is.</summary>
public sealed class RunProgress
{
    private readonly Headway headway;

    internal RunProgress(Headway headway) => this.headway = headway;

    /// <summary>The scenarios stored so far, including those from before a resumption.</summary>
    public long Done => headway.Done;

    /// <summary>The scenarios in all.</summary>
    public long Scenarios => headway.Total;

    /// <summary>Those of the stored scenarios that failed.</summary>
    public long Failed => headway.Failed;
}
