using Akka.Configuration;
using Sweep.Actors.Cluster;
using Sweep.Actors.Work;

namespace Sweep.Actors.Tests.Support;

/// <summary>A cluster of one node on loopback within the test's process, which starts quickly.</summary>
internal sealed class InProcessNode : IAsyncDisposable
{
    /// <summary>Only a hang takes this long, however loaded the machine is.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly TaskCompletionSource<Contact> ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<string> noticed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource stop = new();
    private readonly Task serving;

    public InProcessNode(int threads, JobLoader load, string version = null)
    {
        var usual = Network.Load(null, null);
        var patient = ConfigurationFactory.ParseString("sweep.connect-timeout = 3m").WithFallback(usual.Settings);
        Network = usual with { Settings = patient, Version = version ?? usual.Version };
        var plan = NodePlan.Of(new Contact("127.0.0.1", 0), [], null, mayBeExposed: false);
        var node = new Node(plan, Network, threads, load, line => noticed.TrySetResult(line));
        serving = Task.Run(() => node.RunAsync(self => ready.TrySetResult(self), stop.Token));
    }

    public Network Network { get; }

    public Task<Contact> Address => ready.Task.WaitAsync(Patience);

    public Task<string> FirstNotice => noticed.Task.WaitAsync(Patience);

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await serving;
        stop.Dispose();
    }
}
