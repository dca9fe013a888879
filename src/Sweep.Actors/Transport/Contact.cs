using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Sweep.Models;

namespace Sweep.Actors.Transport;

/// <summary>A HOST:PORT. An IPv6 host keeps its brackets, as Akka's addresses do.</summary>
internal sealed record Contact(string Host, int Port)
{
    public static Contact Of(Address address) => new(address.Host ?? "", address.Port ?? 0);

    public static Contact Of(IPAddress address, int port) =>
        new(address.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{address}]" : address.ToString(), port);

    public static Contact Parse(string text, bool anyPort = false)
    {
        int colon = text.LastIndexOf(':');
        string host = colon < 0 ? "" : text[..colon].Trim();
        var digits = text.AsSpan(colon + 1).Trim();
        bool hasPort = ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port);
        return IsHost(host) && hasPort && (anyPort || port > 0)
            ? new Contact(host.ToLowerInvariant(), port)
            : throw new InputException($"'{text}' is not an address: write HOST:PORT, such as 127.0.0.1:7400");
    }

    public static Contact[] ParseList(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is [_, ..] parts
            ? [.. parts.Select(part => Parse(part)).Distinct()]
            : [Parse(text)];

    public static bool IsHost(string host) => Uri.CheckHostName(host) switch
    {
        UriHostNameType.IPv6 => host.StartsWith('['),
        UriHostNameType.Dns or UriHostNameType.IPv4 => true,
        _ => false,
    };

    /// <summary>Akka's address for this contact. Its scheme is the system's own, which depends on TLS.</summary>
    public Address AddressIn(ActorSystem system) =>
        ((ExtendedActorSystem)system).Provider.DefaultAddress.WithHost(Host).WithPort(Port);

    public override string ToString() => FormattableString.Invariant($"{Host}:{Port}");
}
