using System.Collections.Concurrent;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport;

namespace Sweep.Actors.Transport;

/// <summary>
/// Akka's remoting over .NET's sockets. The transport that Akka brings ends the whole actor system when one TLS
/// handshake fails, looks names up in one address family only, and cannot dial a node by another address than its name.
/// </summary>
internal sealed class SocketTransport : Akka.Remote.Transport.Transport, IDisposable
{
    /// <summary>Accepting fails when file descriptors run out, and trying again at once would spin.</summary>
    private static readonly TimeSpan AcceptPause = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentDictionary<Connection, Task> connections = [];
    private readonly CancellationTokenSource stop = new();
    private readonly Endpoint endpoint;
    private readonly Address local;
    private readonly TimeSpan connectionTimeout;

    public SocketTransport(ActorSystem system, Config config)
    {
        System = system;
        Config = config;
        endpoint = system.Settings.Setup.Get<Endpoint>().Value;
        SchemeIdentifier = endpoint.Dialer.Certificates is null ? "tcp" : "ssl.tcp";
        MaximumPayloadBytes = config.GetByteSize("maximum-frame-size") ?? 0;
        connectionTimeout = config.GetTimeSpan("connection-timeout");
        local = new Address(SchemeIdentifier, system.Name, endpoint.Name.Host, endpoint.Name.Port);
    }

    public override bool IsResponsibleFor(Address remote) => true;

    public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen()
    {
        var akka = new TaskCompletionSource<IAssociationEventListener>(
            TaskCreationOptions.RunContinuationsAsynchronously);
        if (endpoint.Listener is { } listener)
        {
            _ = AcceptAsync(listener, akka.Task);
        }

        return Task.FromResult((local, akka));
    }

    public override async Task<AssociationHandle> Associate(Address remoteAddress)
    {
        var name = Contact.Of(remoteAddress);
        if (Endpoint.IsClient(name))
        {
            // Akka will not answer over a connection that came while it was dialling, so the client has to call again.
            connections.Keys.Where(connection => connection.Peer == name).ToList().ForEach(stale => stale.Close());
            throw new InvalidAssociationException($"{name} is a client, and cannot be dialled.");
        }

        try
        {
            using var timeout = StartTimeout();
            var route = endpoint.Routes.GetValueOrDefault(name, name);
            var stream = await endpoint.Dialer.ConnectAsync(route, timeout.Token);
            return Serve(new Connection(local, remoteAddress, stream), name);
        }
        catch (Exception error)
        {
            throw new InvalidAssociationException($"{name}: {error.Message}");
        }
    }

    public override async Task<bool> Shutdown()
    {
        Dispose();
        await Task.WhenAll(connections.Values);
        return true;
    }

    public void Dispose()
    {
        stop.Cancel();
        connections.Keys.ToList().ForEach(connection => connection.Close());
    }

    private CancellationTokenSource StartTimeout()
    {
        var timeout = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
        timeout.CancelAfter(connectionTimeout);
        return timeout;
    }

    private async Task AcceptAsync(Socket listener, Task<IAssociationEventListener> whenReady)
    {
        var akka = await whenReady;
        while (true)
        {
            try
            {
                _ = AdmitAsync(await listener.AcceptAsync(stop.Token), akka);
            }
            catch (SocketException)
            {
                await Task.Delay(AcceptPause, stop.Token);
            }
        }
    }

    private async Task AdmitAsync(Socket socket, IAssociationEventListener akka)
    {
        try
        {
            socket.NoDelay = true;
            Stream stream = new NetworkStream(socket, ownsSocket: true);
            if (endpoint.Dialer.Certificates is { } certificates)
            {
                using var timeout = StartTimeout();
                stream = await certificates.SecureAsync(stream, isServer: true, timeout.Token);
            }

            // Akka takes the peer's real name from its first packet.
            var unknown = local.WithHost(Endpoint.NewClientName().Host);
            akka.Notify(new InboundAssociation(Serve(new Connection(local, unknown, stream), expected: null)));
        }
        catch (Exception)
        {
            // Whatever a stranger does, it loses its own connection and nothing else happens.
            socket.Dispose();
        }
    }

    private Connection Serve(Connection connection, Contact? expected)
    {
        var serving = connection.RunAsync(expected, MaximumPayloadBytes);
        connections[connection] = serving;
        _ = serving.ContinueWith(_ => connections.TryRemove(connection, out var _), TaskScheduler.Default);
        if (stop.IsCancellationRequested)
        {
            connection.Close();
        }

        return connection;
    }
}
