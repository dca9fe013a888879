using Sweep.Studies.Results;

namespace Sweep.Actors;

/// <summary>A complete run.</summary>
public sealed class RunOutcome
{
    internal RunOutcome(string folder, long scenarios, long failed, RunResults? results)
    {
        Folder = folder;
        Scenarios = scenarios;
        Failed = failed;
        Results = results;
    }

    /// <summary>The folder that holds the result files.</summary>
    public string Folder { get; }

    /// <summary>The number of scenarios.</summary>
    public long Scenarios { get; }

    /// <summary>The number of scenarios whose status is not <c>ok</c>.</summary>
    public long Failed { get; }

    /// <summary>Whether the folder held these results already, so that nothing was computed.</summary>
    public bool WasAlreadyComplete => Results is null;

    internal RunResults? Results { get; }
}

/// <summary>How far a run is.</summary>
public sealed class RunProgress
{
    internal RunProgress(long done, long scenarios, long failed)
    {
        Done = done;
        Scenarios = scenarios;
        Failed = failed;
    }

    /// <summary>The scenarios stored so far, including those from before a resumption.</summary>
    public long Done { get; }

    /// <summary>The scenarios in all.</summary>
    public long Scenarios { get; }

    /// <summary>Those of the stored scenarios that failed.</summary>
    public long Failed { get; }
}
