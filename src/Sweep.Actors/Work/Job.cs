namespace Sweep.Actors.Work;

/// <summary>Computes one chunk. It is used by one thread.</summary>
internal delegate byte[] ChunkFunction(long chunk, CancellationToken cancellation);

/// <summary>Checks and compiles a packed study, giving a way to make each thread's <see cref="ChunkFunction"/>.</summary>
internal delegate Func<ChunkFunction> StudyOpener(byte[] study);

/// <summary>One run on one worker. Its study is compiled once, by the first thread that needs it.</summary>
internal sealed class Job(Guid run, Func<Func<ChunkFunction>> compile, int threads) : IDisposable
{
    private readonly CancellationTokenSource ended = new();
    private readonly Lazy<Func<ChunkFunction>> compiled = new(compile);
    private readonly ChunkFunction?[] functions = new ChunkFunction?[threads];

    public Guid Run => run;

    /// <summary>Set once the run is no longer wanted.</summary>
    public CancellationToken Ended => ended.Token;

    /// <summary>The chunks that are waiting, being computed, or not yet delivered.</summary>
    public HashSet<long> Held { get; } = [];

    public ChunkFunction FunctionFor(int thread) => functions[thread] ??= compiled.Value();

    /// <summary>Forgets a thread's function, whose state cannot be trusted once it has thrown.</summary>
    public void Discard(int thread) => functions[thread] = null;

    // Threads may still be reading the token, and a source with no timer has nothing else to release.
    public void Dispose() => ended.Cancel();
}
