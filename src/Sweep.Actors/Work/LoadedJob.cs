using Sweep.Actors.Protocol;
using Sweep.Studies.Jobs;

namespace Sweep.Actors.Work;

/// <summary>Checks and compiles a job, and returns the maker of each thread's function.</summary>
internal delegate Func<TaskFunction> JobLoader(LoadJob job);

/// <summary>One job on one worker. It is compiled once, by the first thread that needs it.</summary>
internal sealed class LoadedJob(LoadJob definition, JobLoader load, int threads) : IDisposable
{
    private readonly CancellationTokenSource ended = new();
    private readonly Lazy<Func<TaskFunction>> compiled = new(() => load(definition));
    private readonly TaskFunction?[] functions = new TaskFunction?[threads];

    public Guid Id { get; } = definition.Id;

    /// <summary>Set once the job is no longer wanted.</summary>
    public CancellationToken Ended => ended.Token;

    /// <summary>The tasks that are waiting, being computed, or not yet delivered.</summary>
    public HashSet<long> Held { get; } = [];

    public TaskFunction FunctionFor(int thread) => functions[thread] ??= compiled.Value();

    /// <summary>Forgets a thread's function, whose state cannot be trusted once it has thrown.</summary>
    public void Discard(int thread) => functions[thread] = null;

    // Threads may still be reading the token, and a source with no timer has nothing else to release.
    public void Dispose() => ended.Cancel();
}
