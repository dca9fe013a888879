using System.Net;
using System.Net.Sockets;

namespace Sweep.Actors.Transport;

/// <summary>Looks up contacts and opens connections to them, with TLS if there are certificates.</summary>
internal sealed record Dialer(Certificates? Certificates)
{
    public Func<string, IPAddress[]> LookUp { get; init; } = Dns.GetHostAddresses;

    /// <summary>The addresses of a contact's host, IPv4 first; none if the name is unknown.</summary>
    public IPAddress[] Resolve(Contact contact)
    {
        try
        {
            return IPAddress.TryParse(contact.Host, out var literal)
                ? [literal]
                : [.. LookUp(contact.Host).Distinct().OrderByDescending(IsIPv4)];
        }
        catch (Exception error) when (error is SocketException or ArgumentException)
        {
            return [];
        }
    }

    /// <summary>
    /// One contact for each machine behind a name, in an order that all agree on. A Kubernetes service names many
    /// machines, but a name that is both IPv4 and IPv6, or also a loopback address, need not.
    /// </summary>
    public Contact[] Expand(Contact contact, AddressFamily preferred = AddressFamily.InterNetwork)
    {
        var addresses = Resolve(contact);
        addresses = Prefer(addresses, address => !IPAddress.IsLoopback(address));
        addresses = Prefer(addresses, address => address.AddressFamily == preferred);
        var contacts = addresses.Select(address => Contact.Of(address, contact.Port));
        return addresses.Length > 1 ? [.. contacts.OrderBy(each => each.Host, StringComparer.Ordinal)] : [contact];
    }

    public async Task<Stream> ConnectAsync(Contact contact, CancellationToken cancellation)
    {
        var addresses = await Task.Run(() => Resolve(contact), cancellation).WaitAsync(cancellation);
        if (addresses.Length == 0)
        {
            throw new SocketException((int)SocketError.HostNotFound);
        }

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(addresses, contact.Port, cancellation);
            var plain = new NetworkStream(socket, ownsSocket: true);
            return Certificates is null ? plain : await Certificates.SecureAsync(plain, isServer: false, cancellation);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    private static bool IsIPv4(IPAddress address) => address.AddressFamily == AddressFamily.InterNetwork;

    private static IPAddress[] Prefer(IPAddress[] addresses, Predicate<IPAddress> isBetter) =>
        Array.FindAll(addresses, isBetter) is [_, ..] better ? better : addresses;
}
