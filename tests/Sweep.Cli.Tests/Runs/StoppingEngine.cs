using Sweep.Actors.Hosting;
using Sweep.Actors.Submission;
using Sweep.Actors.Work;

namespace Sweep.Cli.Tests.Runs;

/// <summary>A local engine that cannot compute from some chunk on, which stops a run at a known place.</summary>
internal sealed class StoppingEngine(long chunks) : IEngine
{
    private readonly LocalEngine inner = new(1);

    public bool IsRemote => false;

    public void WaitUntilReady(CancellationToken cancellation) => inner.WaitUntilReady(cancellation);

    public void Start(Order order, Func<ChunkFunction> functions, IRunListener listener) => inner.Start(order, () => Limited(functions()), listener);

    public void Nudge() => inner.Nudge();

    public void Dispose() => inner.Dispose();

    private ChunkFunction Limited(ChunkFunction compute) =>
        (chunk, cancellation) => chunk < chunks ? compute(chunk, cancellation) : throw new InvalidOperationException("stopped here");
}
