using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Sweep.Actors.Transport;

namespace Sweep.Actors.Tests.Support;

/// <summary>Forwards one loopback port to another, as <c>ssh -L</c> or a container's published port does.</summary>
internal sealed class ForwardedPort : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentQueue<TcpClient> accepted = [];

    public ForwardedPort(int target)
    {
        listener.Start();
        Contact = Contact.Parse(listener.LocalEndpoint.ToString());
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = ForwardAsync(await listener.AcceptTcpClientAsync(), target);
            }
        });
    }

    public Contact Contact { get; }

    /// <summary>Breaks the connections that are open.</summary>
    public void Cut()
    {
        while (accepted.TryDequeue(out var connection))
        {
            connection.Dispose();
        }
    }

    public void Dispose()
    {
        listener.Dispose();
        Cut();
    }

    private async Task ForwardAsync(TcpClient connection, int target)
    {
        accepted.Enqueue(connection);
        using var outer = connection;
        using var inner = new TcpClient();
        await inner.ConnectAsync(IPAddress.Loopback, target);
        await Task.WhenAny(
            outer.GetStream().CopyToAsync(inner.GetStream()), inner.GetStream().CopyToAsync(outer.GetStream()));
    }
}
