using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Sweep.Actors.Transport;
using Sweep.Models;

namespace Sweep.Actors.Cluster;

/// <summary>
/// The nodes that may coordinate, as their names resolve now. <c>Others</c> are those besides this node, of which the
/// first <c>Seniors</c> come before it. <c>Listed</c> is this node, if it is among them.
/// </summary>
internal sealed record Seeds(Contact[] Others, int Seniors, Contact? Listed)
{
    /// <summary>A node that has nobody to join can never move to another's cluster.</summary>
    public bool IsAnchored => Others.Length == 0;

    public bool MayCoordinate => Listed is not null || IsAnchored;
}

/// <summary>What a node's options come to: where it listens, whom it joins, and what it calls itself.</summary>
internal sealed class NodePlan
{
    private readonly Contact[] join;
    private readonly Dialer dialer;

    /// <summary>Its port is 0 if it is the one that the node listens on.</summary>
    private readonly Contact? advertised;

    public NodePlan(Contact listen, Contact[] join, string? advertise, Dialer dialer)
    {
        this.join = join;
        this.dialer = dialer;
        var address = dialer.Resolve(listen).FirstOrDefault()
            ?? throw new InputException($"--listen: there is no host named '{listen.Host}'");
        Listen = new IPEndPoint(address, listen.Port);
        advertised = advertise is null ? null : ParseAdvertised(advertise);
    }

    public IPEndPoint Listen { get; }

    /// <summary>Whether other machines can reach the node's port.</summary>
    public bool IsExposed => !IPAddress.IsLoopback(Listen.Address);

    private bool ListensEverywhere => Listen.Address.Equals(IPAddress.Any) || Listen.Address.Equals(IPAddress.IPv6Any);

    /// <summary>Looks the contacts up afresh, since the addresses of a service come and go with its nodes.</summary>
    public Seeds FindSeeds()
    {
        var family = ListensEverywhere ? AddressFamily.InterNetwork : Listen.AddressFamily;

        // .NET answers a machine's own name with the addresses of all its interfaces, which are not several nodes.
        Contact[] Expand(Contact contact) =>
            IsOwnHostName(contact) || dialer.Resolve(contact).All(IsOwn) ? [contact] : dialer.Expand(contact, family);

        var all = join.SelectMany(Expand).Distinct().ToList();
        var own = all.FindAll(IsSelf);
        return new Seeds([.. all.Except(own)], own.Count > 0 ? all.IndexOf(own[0]) : 0, own.FirstOrDefault());
    }

    /// <summary>The name by which the others are to reach this node, once it listens on a port.</summary>
    public Contact NameFor(Seeds seeds, int port)
    {
        if (advertised is not null)
        {
            return advertised.Port > 0 ? advertised : advertised with { Port = port };
        }

        if (!ListensEverywhere)
        {
            return Contact.Of(Listen.Address, port);
        }

        // The others reach it as it was listed. A name may come to cover more nodes, so an address is better if known.
        if (seeds.Listed is { } listed && IsOwnHostName(listed))
        {
            return listed;
        }

        var asListed = seeds.Listed is null ? [] : dialer.Resolve(seeds.Listed).Where(IsOwn);
        var towardsOthers = seeds.Others.SelectMany(dialer.Resolve).Select(SourceFor).OfType<IPAddress>();
        var outward = InterfaceAddresses().OrderByDescending(address => address.AddressFamily == Listen.AddressFamily);
        var usable = asListed.Concat(towardsOthers).Concat(outward).Where(address =>
            !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal && Accepts(address.AddressFamily));
        var loopback = Listen.AddressFamily == AddressFamily.InterNetwork ? IPAddress.Loopback : IPAddress.IPv6Loopback;
        return Contact.Of(usable.FirstOrDefault(loopback), port);
    }

    /// <summary>
    /// Debian lists a machine's own name under a loopback address, which the other machines do not see.
    /// </summary>
    private bool IsOwnHostName(Contact contact) =>
        contact.Host != "localhost"
        && !IPAddress.TryParse(contact.Host, out _)
        && dialer.Resolve(contact).Any(IPAddress.IsLoopback)
        && IsExposed;

    private static Contact ParseAdvertised(string text)
    {
        try
        {
            return Contact.IsHost(text) ? new Contact(text.ToLowerInvariant(), 0) : Contact.Parse(text);
        }
        catch (InputException)
        {
            throw new InputException(
                $"--advertise: '{text}' is not a host name or an IP address, with or without :PORT");
        }
    }

    // Interfaces with a gateway come first: the others are usually bridges that only this machine can see.
    private static IEnumerable<IPAddress> InterfaceAddresses() => NetworkInterface.GetAllNetworkInterfaces()
        .Where(adapter => adapter.OperationalStatus != OperationalStatus.Down)
        .Select(adapter => adapter.GetIPProperties())
        .OrderBy(properties => properties.GatewayAddresses.Count == 0)
        .SelectMany(properties => properties.UnicastAddresses, (_, unicast) => unicast.Address);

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

    // A socket on every IPv6 address takes IPv4 too.
    private bool Accepts(AddressFamily family) =>
        family == Listen.AddressFamily || family == AddressFamily.InterNetwork;

    private bool IsOwn(IPAddress address) => ListensEverywhere
        ? IPAddress.IsLoopback(address) || InterfaceAddresses().Contains(address)
        : address.Equals(Listen.Address);

    private bool IsSelf(Contact contact)
    {
        var addresses = dialer.Resolve(contact);
        bool isAdvertised = advertised is not null
            && contact.Port == (advertised.Port > 0 ? advertised.Port : Listen.Port)
            && (contact.Host == advertised.Host || addresses.Intersect(dialer.Resolve(advertised)).Any());
        return isAdvertised || (contact.Port == Listen.Port && (addresses.Any(IsOwn) || IsOwnHostName(contact)));
    }
}
