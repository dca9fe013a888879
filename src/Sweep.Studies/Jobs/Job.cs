namespace Sweep.Studies.Jobs;

/// <summary>
/// Computes one task of a job. The bytes depend on the job and the index alone. It is for one thread.
/// </summary>
internal delegate byte[] TaskFunction(long index, CancellationToken cancellation);

/// <summary>
/// Checks and compiles a packed job, and returns the maker of each thread's function. It opens no file.
/// </summary>
internal delegate Func<TaskFunction> JobOpener(byte[] packed);

/// <summary>
/// Work for an <see cref="IEngine"/>: a pure function of an index. Its tasks may be the chunks of a study, the starts
/// of a search or the points of a profile. Any task may be computed more than once, and on any machine.
/// </summary>
internal sealed record Job
{
    /// <summary>Tells a node which <see cref="JobOpener"/> reads the packed job.</summary>
    public required string Kind { get; init; }

    /// <summary>The name of the run, by which a cluster lists it and cancels it.</summary>
    public required string Name { get; init; }

    /// <summary>The index of the first task that is wanted, which is above zero in a job that is resumed.</summary>
    public long First { get; init; }

    /// <summary>The number of tasks, including those before <see cref="First"/>.</summary>
    public required long Count { get; init; }

    /// <summary>A generous estimate of one result's size, for limiting what is in flight.</summary>
    public required long MaxResultBytes { get; init; }

    /// <summary>Makes one thread's function, when the job is computed in this process.</summary>
    public required Func<TaskFunction> CreateFunction { get; init; }

    /// <summary>Gives the bytes from which a node opens the job, when it is computed on a cluster.</summary>
    public required Func<byte[]> Pack { get; init; }

    /// <summary>What a person counts in this job, in the plural.</summary>
    public string Units { get; init; } = "tasks";

    /// <summary>
    /// How many units the tasks before an index hold. It also takes <see cref="Count"/>, for the total.
    /// </summary>
    public Func<long, long> UnitsBefore { get; init; } = index => index;

    /// <summary>A task's units for a message, as in "scenarios 101 to 200".</summary>
    public string Describe(long index) =>
        FormattableString.Invariant($"{Units} {UnitsBefore(index) + 1:N0} to {UnitsBefore(index + 1):N0}");
}
