using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Sweep.Models;

namespace Sweep.Actors.Cluster;

/// <summary>
/// What a node's options come to. <c>Others</c> are the contacts besides itself, of which the first <c>Seniors</c>
/// were listed before it.
/// </summary>
internal sealed record NodePlan(Binding Binding, Contact[] Others, int Seniors, bool MayCoordinate)
{
    /// <summary>A node that was given nobody to join can never move to another's cluster.</summary>
    public bool Anchored => Others.Length == 0;

    public static NodePlan Of(Contact listen, Contact[] join, string? advertise, bool mayBeExposed)
    {
        var address = listen.Resolve().FirstOrDefault() ?? throw new InputException($"--listen: there is no host named '{listen.Host}'");
        if (!IPAddress.IsLoopback(address) && !mayBeExposed)
        {
            throw new InputException(
                $"--listen {listen} would let other machines use this node. Make certificates with 'sweep certs DIR' and pass --certs DIR, or pass --insecure on a network that you trust");
        }

        if (advertise is not null && !Contact.IsHost(advertise))
        {
            throw new InputException($"--advertise: '{advertise}' is not a host name or an IP address; give it without a port");
        }

        bool everywhere = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);
        IPAddress[] own = everywhere ? InterfaceAddresses() : [address];
        bool IsSelf(Contact contact) => contact.Port == listen.Port
            && (contact.Host.Equals(advertise, StringComparison.OrdinalIgnoreCase) || contact == listen || contact.Resolve().Intersect(own).Any());

        int place = Array.FindIndex(join, IsSelf);
        Contact[] others = [.. join.Where(contact => !IsSelf(contact))];
        string host = advertise ?? Contact.HostOf(everywhere ? OutwardAddress(others, own, address.AddressFamily) : address);
        return new NodePlan(new Binding(address, listen.Port, host.ToLowerInvariant()), others, Math.Max(place, 0), MayCoordinate: place >= 0 || join.Length == 0);
    }

    // Interfaces with a gateway come first: the others are usually bridges that only this machine can see.
    private static IPAddress[] InterfaceAddresses() =>
    [
        .. NetworkInterface.GetAllNetworkInterfaces()
            .Where(adapter => adapter.OperationalStatus != OperationalStatus.Down)
            .Select(adapter => adapter.GetIPProperties())
            .OrderBy(properties => properties.GatewayAddresses.Count == 0)
            .SelectMany(properties => properties.UnicastAddresses, (_, unicast) => unicast.Address),
    ];

    /// <summary>The address from which this machine would reach its contacts, or failing that its first outward one.</summary>
    private static IPAddress OutwardAddress(Contact[] others, IPAddress[] own, AddressFamily family) =>
        others.SelectMany(contact => contact.Resolve()).Where(peer => peer.AddressFamily == family).Select(SourceFor)
            .Concat(own.Where(address => address.AddressFamily == family && !address.IsIPv6LinkLocal))
            .FirstOrDefault(address => address is not null && !IPAddress.IsLoopback(address))
        ?? (family == AddressFamily.InterNetwork ? IPAddress.Loopback : IPAddress.IPv6Loopback);

    // Connecting a datagram socket looks up the route and sends nothing.
    private static IPAddress? SourceFor(IPAddress peer)
    {
        try
        {
            using var socket = new Socket(peer.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
            socket.Connect(peer, 1);
            return (socket.LocalEndPoint as IPEndPoint)?.Address;
        }
        catch (SocketException)
        {
            return null;
        }
    }
}
