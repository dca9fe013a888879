using System.Buffers;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text;
using Google.Protobuf;

namespace Sweep.Actors.Transport;

/// <summary>
/// A node's name for itself, or why there is none. A node that <c>Refused</c> is not merely starting.
/// </summary>
internal sealed record Greeting(Contact? Name, string? Problem = null, bool Refused = false);

/// <summary>
/// Opens a connection as Akka would, to learn a node's own name for itself or why it cannot be reached. Akka itself
/// silently drops what is sent to another spelling of an address, and gives no reason for a failure.
/// </summary>
/// <remarks>
/// The first packet each way is Akka's protocol buffer
/// <c>{ 2: { 1: ASSOCIATE, 2: { 1: origin { 1: system, 2: host, 3: port, 4: protocol } } } }</c>.
/// </remarks>
internal static class Handshake
{
    private const int MaxAnswerBytes = 4096;

    public static async Task<Greeting> TryAsync(Contact contact, Dialer dialer, CancellationToken cancellation)
    {
        try
        {
            await using var stream = await dialer.ConnectAsync(contact, cancellation);
            await stream.WriteAsync(FirstPacket(), cancellation);
            return new Greeting(NameIn(await Framing.ReadAsync(stream, MaxAnswerBytes, cancellation)));
        }
        catch (SocketException error)
        {
            return new Greeting(null, error.SocketErrorCode switch
            {
                SocketError.ConnectionRefused => "nothing is listening there",
                SocketError.HostNotFound => "there is no host of that name",
                _ => error.Message,
            });
        }
        catch (Exception error) when (error is IOException or AuthenticationException or InvalidDataException)
        {
            string problem = dialer.Certificates is null
                ? "it closed the connection; if it is a Sweep node started with --certs, pass the same --certs"
                : "the TLS handshake failed; it is not a Sweep node with these same certificates";
            return new Greeting(null, problem, Refused: true);
        }
    }

    /// <summary>The name that a peer gives itself in its first packet.</summary>
    public static Contact NameIn(byte[] packet)
    {
        foreach (int field in (int[])[2, 2, 1])
        {
            packet = Seek(packet, field).ReadBytes().ToByteArray();
        }

        var name = new Contact(Seek(packet, 2).ReadString(), Seek(packet, 3).ReadInt32());
        return Contact.IsHost(name.Host) && name.Port is > 0 and <= ushort.MaxValue
            ? name
            : throw new InvalidDataException();
    }

    private static ReadOnlyMemory<byte> FirstPacket()
    {
        const byte Associate = 1;
        var name = Endpoint.NewClientName();
        byte[] host = Encoding.ASCII.GetBytes(name.Host);
        byte[] origin = [.. Field(1, "probe"u8), .. Field(2, host), .. Field(3, (byte)name.Port), .. Field(4, "tcp"u8)];
        var output = new ArrayBufferWriter<byte>();
        Framing.Write(output, Field(2, [.. Field(1, Associate), .. Field(2, Field(1, origin))]));
        return output.WrittenMemory;
    }

    // Every number and length here is below 128, so it takes one byte.
    private static byte[] Field(int number, byte value) => [Tag(number, WireFormat.WireType.Varint), value];

    private static byte[] Field(int number, ReadOnlySpan<byte> value) =>
        [Tag(number, WireFormat.WireType.LengthDelimited), (byte)value.Length, .. value];

    private static byte Tag(int number, WireFormat.WireType type) => (byte)WireFormat.MakeTag(number, type);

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
