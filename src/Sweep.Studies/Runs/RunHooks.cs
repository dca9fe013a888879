using Sweep.Studies.Jobs;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>What the command line adds to a run.</summary>
internal sealed record RunHooks
{
    /// <summary>
    /// Called first with what a resumption starts from, then a few times a second, and last with all done.
    /// </summary>
    public Action<Headway> Progress { get; init; } = _ => { };

    public Action<string> Notice { get; init; } = _ => { };

    /// <summary>Writes the report and its figures into a folder.</summary>
    public Action<RunResults, string>? Report { get; init; }

    /// <summary>The command line, for <c>run.json</c>.</summary>
    public string? Command { get; init; }
}
