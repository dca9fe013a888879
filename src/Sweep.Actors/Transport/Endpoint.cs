using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Akka.Actor.Setup;
using Sweep.Studies;

namespace Sweep.Actors.Transport;

/// <summary>
/// One actor system's place on the network: its name, and the socket on which it listens if it is a node.
/// </summary>
internal sealed class Endpoint(Contact name, Dialer dialer, Socket? listener) : Setup
{
    private const string ClientDomain = ".invalid";

    public Contact Name => name;

    public Dialer Dialer => dialer;

    public Socket? Listener => listener;

    /// <summary>Where to dial for the nodes that are not reached by their names, as through a forwarded port.</summary>
    public ConcurrentDictionary<Contact, Contact> Routes { get; } = [];

    /// <summary>
    /// A client is answered over the connections that it opens, so it needs only a name that no other has.
    /// </summary>
    public static Contact NewClientName() => new($"c{Guid.NewGuid():N}{ClientDomain}", 1);

    public static bool IsClient(Contact name) => name.Host.EndsWith(ClientDomain, StringComparison.Ordinal);

    public static Socket Listen(IPEndPoint address)
    {
        Socket? socket = null;
        try
        {
            socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            if (address.Address.Equals(IPAddress.IPv6Any))
            {
                socket.DualMode = true;
            }

            socket.Bind(address);
            socket.Listen();
            return socket;
        }
        catch (SocketException error)
        {
            socket?.Dispose();
            throw new RunException($"cannot listen on {address}: {error.Message}", error);
        }
    }
}
