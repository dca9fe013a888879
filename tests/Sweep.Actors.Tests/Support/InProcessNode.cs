using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Sweep.Actors.Cluster;
using Sweep.Actors.Transport;
using Sweep.Actors.Work;
using Sweep.Models.Text;
using Sweep.Studies.Runs;

namespace Sweep.Actors.Tests.Support;

/// <summary>A node on loopback within the test's process, which starts quickly.</summary>
internal sealed class InProcessNode : IAsyncDisposable
{
    /// <summary>Only a hang takes this long, however loaded the machine is.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private static int lastPort = 20_000 + Random.Shared.Next(10_000);

    private readonly TaskCompletionSource<Contact> ready = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ConcurrentQueue<string> log = [];
    private readonly CancellationTokenSource stop = new();
    private readonly Task serving;

    public InProcessNode(Options options)
    {
        var join = options.Join is null ? [] : Contact.ParseList(options.Join);
        var listen = Contact.Parse(options.Listen, anyPort: true);
        var plan = new NodePlan(listen, join, options.Advertise, options.Network.Dialer);
        var node = new Node(plan, options.Network, options.Threads, options.Load, log.Enqueue)
        {
            Ready = (self, _) => ready.TrySetResult(self),
        };
        serving = Task.Run(() => node.RunAsync(stop.Token));
    }

    public Task<Contact> Address => ready.Task.WaitAsync(Patience);

    /// <summary>A network that waits for a loaded machine, and knows only the names that it is given.</summary>
    public static Network Patient(string settings = "", Func<string, string> hosts = null) => new(
        new Dialer(null)
        {
            LookUp = name => [.. (hosts?.Invoke(name)?.Split(' ') ?? []).Select(IPAddress.Parse)],
        },
        ClusterSettings.Parse(new SourceText("test.conf", $"sweep.connect-timeout = 3m\n{settings}")),
        Product.Version);

    /// <summary>
    /// A port below those that the system hands out, so that it is still free when a node starts on it.
    /// </summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref lastPort));
                listener.Start();
                return ((IPEndPoint)listener.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken; try the next.
            }
        }
    }

    public static async Task UntilAsync(Func<Task<bool>> condition, Func<string> failure)
    {
        for (var waited = Stopwatch.StartNew(); !await condition(); await Task.Delay(100))
        {
            Assert.True(waited.Elapsed < Patience, failure());
        }
    }

    public Task LoggedAsync(string text) => UntilAsync(
        () => Task.FromResult(log.Any(line => line.Contains(text, StringComparison.Ordinal))),
        () => $"The node did not log '{text}':\n{string.Join('\n', log)}");

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await serving;
        stop.Dispose();
    }

    internal sealed record Options
    {
        public string Listen { get; init; } = "127.0.0.1:0";

        public string Join { get; init; }

        public string Advertise { get; init; }

        public int Threads { get; init; } = 1;

        /// <summary>By default each task returns its own index.</summary>
        public JobLoader Load { get; init; } = _ => () => (index, _) => BitConverter.GetBytes(index);

        public Network Network { get; init; } = Patient();
    }
}
