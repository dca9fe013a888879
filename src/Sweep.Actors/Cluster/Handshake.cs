using System.Buffers.Binary;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Google.Protobuf;

namespace Sweep.Actors.Cluster;

/// <summary>
/// Opens a connection as Akka would, to learn a node's own name for itself or why it cannot be reached. Akka itself
/// silently drops what is sent to another spelling of an address, gives no reason for a failure, and ends the whole
/// actor system when a TLS handshake fails.
/// </summary>
internal static class Handshake
{
    private const int LongestAnswer = 4096;

    public static async Task<(Contact? Name, string? Problem)> TryAsync(Contact contact, Certificates? certificates, CancellationToken cancellation)
    {
        try
        {
            using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            await socket.ConnectAsync(contact.Host.Trim('[', ']'), contact.Port, cancellation);
            await using Stream plain = new NetworkStream(socket);
            await using var stream = certificates is null ? plain : await SecureAsync(plain, certificates, cancellation);
            await stream.WriteAsync(Greeting(), cancellation);
            return (await ReadNameAsync(stream, cancellation), null);
        }
        catch (SocketException error)
        {
            return (null, error.SocketErrorCode == SocketError.ConnectionRefused ? "nothing is listening there" : error.Message);
        }
        catch (Exception error) when (error is IOException or AuthenticationException or InvalidDataException)
        {
            return (null, certificates is null
                ? "it closed the connection; if it is a Sweep node started with --certs, pass the same --certs"
                : "the TLS handshake failed; it is not a Sweep node with these same certificates");
        }
    }

    private static async Task<Stream> SecureAsync(Stream plain, Certificates certificates, CancellationToken cancellation)
    {
        var secure = new SslStream(plain);
        await secure.AuthenticateAsClientAsync(
            new SslClientAuthenticationOptions
            {
                TargetHost = SystemSettings.Name,
                LocalCertificateSelectionCallback = (_, _, _, _, _) => certificates.Own,
                RemoteCertificateValidationCallback = (_, peer, _, _) => certificates.Trusts(peer),
            },
            cancellation);
        return secure;
    }

    // Akka's AkkaProtocolMessage { 2: { 1: ASSOCIATE, 2: { 1: origin { 1: system, 2: host, 3: port, 4: protocol } } } }, after its length.
    private static byte[] Greeting()
    {
        byte[] origin = [.. Field(1, "probe"u8), .. Field(2, System.Text.Encoding.ASCII.GetBytes($"h{Guid.NewGuid():N}")), 3 << 3, 1, .. Field(4, "tcp"u8)];
        byte[] body = Field(2, [1 << 3, 1, .. Field(2, Field(1, origin))]);
        return [(byte)body.Length, 0, 0, 0, .. body];
    }

    // Every field here is shorter than 128 bytes, so its length takes one.
    private static byte[] Field(int number, ReadOnlySpan<byte> value) => [(byte)((number << 3) | 2), (byte)value.Length, .. value];

    private static async Task<Contact> ReadNameAsync(Stream stream, CancellationToken cancellation)
    {
        byte[] answer = new byte[4];
        await stream.ReadExactlyAsync(answer, cancellation);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(answer);
        answer = length <= LongestAnswer ? new byte[length] : throw new InvalidDataException();
        await stream.ReadExactlyAsync(answer, cancellation);

        foreach (int field in (int[])[2, 2, 1])
        {
            answer = Seek(answer, field).ReadBytes().ToByteArray();
        }

        var name = new Contact(Seek(answer, 2).ReadString(), Seek(answer, 3).ReadInt32());
        return Contact.IsHost(name.Host) && name.Port is > 0 and <= ushort.MaxValue ? name : throw new InvalidDataException();
    }

    private static CodedInputStream Seek(byte[] message, int field)
    {
        var input = new CodedInputStream(message);
        for (uint tag = input.ReadTag(); tag != 0; tag = input.ReadTag())
        {
            if (WireFormat.GetTagFieldNumber(tag) == field)
            {
                return input;
            }

            input.SkipLastField();
        }

        throw new InvalidDataException();
    }
}
