using Sweep.Actors.Cluster;
using Sweep.Actors.Work;

namespace Sweep.Cli.Tests.Cluster;

/// <summary>A cluster of one node on loopback within the test's process, which starts quickly.</summary>
internal sealed class InProcessNode : IAsyncDisposable
{
    private readonly TaskCompletionSource<Contact> ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<string> noticed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource stop = new();
    private readonly Task serving;

    public InProcessNode(Network network, int threads)
    {
        var plan = NodePlan.Of(new Contact("127.0.0.1", 0), [], null, mayBeExposed: false);
        var node = new Node(plan, network, threads, StudyWork.Open, line => noticed.TrySetResult(line));
        serving = Task.Run(() => node.RunAsync(self => ready.TrySetResult(self), stop.Token));
    }

    public Task<Contact> Address => ready.Task.WaitAsync(SweepProcess.Patience);

    public Task<string> FirstNotice => noticed.Task.WaitAsync(SweepProcess.Patience);

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await serving;
        stop.Dispose();
    }
}
