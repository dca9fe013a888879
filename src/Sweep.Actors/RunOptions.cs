using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Actors;

/// <summary>Where and how a study is run. None of these changes a number in the results.</summary>
public sealed record RunOptions
{
    internal const int MaxWorkers = 4096;

    /// <summary>The run folder; by default <c>runs/</c> and the study's name.</summary>
    public string? Folder { get; init; }

    /// <summary>
    /// Whether to replace the files that an earlier run wrote to the folder. This same run, if unfinished, is still
    /// continued.
    /// </summary>
    public bool Overwrite { get; init; }

    /// <summary>How each scenario's row is stored.</summary>
    public RowFormat Format { get; init; } = RowFormat.Csv;

    /// <summary>The threads that compute in a local run; by default one for each processor.</summary>
    public int Workers
    {
        get;
        init => field = value is >= 1 and <= MaxWorkers
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Workers), value, "A run needs from 1 to 4,096 workers.");
    } = Environment.ProcessorCount;

    /// <summary>Nodes of a cluster to run on, as <c>HOST:PORT,HOST:PORT</c>; null to run in this process.</summary>
    public string? Cluster { get; init; }

    /// <summary>The folder of the cluster's certificates, if it has any.</summary>
    public string? CertificatesFolder { get; init; }

    /// <summary>A file that overrides some of the built-in cluster settings.</summary>
    public string? SettingsFile { get; init; }

    internal RunTarget Target => new(Folder, Overwrite, Format);
}
