using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Sweep.Explorer.Http;

/// <summary>
/// Accepts connections on 127.0.0.1, and gives each a thread and one request. <c>HttpListener</c> would not do: it
/// listens on every interface on Windows, cannot choose a free port, and does not tell when a client has left.
/// </summary>
/// <remarks>Nothing here uses the thread pool, whose few threads would wait behind a computation.</remarks>
internal sealed class LoopbackServer : IDisposable
{
    /// <summary>A browser opens six at most.</summary>
    private const int MaxConnections = 128;

    private readonly Socket listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly ConcurrentDictionary<Socket, Thread> connections = [];
    private Thread? acceptor;
    private volatile bool isDisposed;

    /// <param name="port">0 takes any free port.</param>
    /// <exception cref="IOException">The port cannot be used.</exception>
    public LoopbackServer(int port)
    {
        try
        {
            listener.Bind(new IPEndPoint(IPAddress.Loopback, port));
            listener.Listen();
        }
        catch (SocketException fault)
        {
            listener.Dispose();
            throw new IOException($"cannot listen on port {port}: {fault.Message}; choose another with --port", fault);
        }
    }

    public IPEndPoint EndPoint => (IPEndPoint)listener.LocalEndPoint!;

    public void Start(Action<Exchange> answer) => acceptor = Threads.Start(() => Accept(answer));

    public void Dispose()
    {
        isDisposed = true;
        listener.Dispose();
        acceptor?.Join();
        foreach (var socket in connections.Keys)
        {
            socket.Dispose();
        }
    }

    private void Accept(Action<Exchange> answer)
    {
        while (!isDisposed)
        {
            try
            {
                Admit(listener.Accept(), answer);
            }
            catch (Exception fault) when (Exchange.IsDisconnection(fault))
            {
                // The server is closing, or a client gave up before it was accepted.
            }
        }
    }

    private void Admit(Socket socket, Action<Exchange> answer)
    {
        if (connections.Count >= MaxConnections)
        {
            socket.Dispose();
            return;
        }

        var thread = new Thread(() => Serve(socket, answer)) { IsBackground = true };
        connections[socket] = thread;
        thread.Start();
    }

    private void Serve(Socket socket, Action<Exchange> answer)
    {
        try
        {
            // A small picture would otherwise wait up to 40 ms for the one before it to be acknowledged.
            socket.NoDelay = true;
            using var stream = new NetworkStream(socket);
            Exchange.Serve(stream, answer);
        }
        catch (Exception fault) when (Exchange.IsDisconnection(fault))
        {
            // There is nobody left to tell.
        }
        finally
        {
            socket.Dispose();
            connections.TryRemove(socket, out _);
        }
    }
}
