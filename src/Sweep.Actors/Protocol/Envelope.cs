using System.Buffers;
using MessagePack;
using MessagePack.Resolvers;

namespace Sweep.Actors.Protocol;

/// <summary>
/// A message as bytes: the sender's version as a MessagePack string, then the message, or nil to refuse the other's
/// version. Every release keeps this much, so that any two can name each other.
/// </summary>
internal readonly record struct Envelope(string Version, IMessage? Message)
{
    /// <summary>A thread keeps its buffer for the next message if it is no larger than a usual batch needs.</summary>
    private const int MaxSpareBytes = 8 << 20;

    private static readonly MessagePackSerializerOptions Options =
        new MessagePackSerializerOptions(CompositeResolver.Create(MessageResolver.Instance, BuiltinResolver.Instance))
            .WithSecurity(MessagePackSecurity.UntrustedData);

    [ThreadStatic]
    private static ArrayBufferWriter<byte>? spare;

    public List<Fragment> Encode()
    {
        // Room for each payload and the names around it saves copying a large message as it grows.
        const int Overhead = 256;
        int size = Overhead + ((Message as Delivery)?.Results.Sum(result => result.Payload.Length + Overhead) ?? 0);
        var buffer = spare ?? new ArrayBufferWriter<byte>();
        buffer.ResetWrittenCount();
        buffer.GetSpan(size);
        var writer = new MessagePackWriter(buffer);
        writer.Write(Version);
        MessagePackSerializer.Serialize(ref writer, Message, Options);
        writer.Flush();
        spare = buffer.Capacity <= MaxSpareBytes ? buffer : null;
        return Fragment.Split(buffer.WrittenSpan);
    }

    /// <summary>
    /// Reads an envelope, leaving out a message of another version. Null if the bytes are not an envelope.
    /// </summary>
    public static Envelope? Decode(ReadOnlySequence<byte> bytes, string ownVersion, out bool isRefusal)
    {
        isRefusal = false;
        try
        {
            var reader = new MessagePackReader(bytes);
            string version = reader.ReadString() ?? "";
            isRefusal = reader.IsNil;
            return version == ownVersion
                ? new Envelope(version, MessagePackSerializer.Deserialize<IMessage?>(ref reader, Options))
                : new Envelope(version, null);
        }
        catch (Exception error)
            when (error is MessagePackSerializationException or EndOfStreamException or OverflowException)
        {
            return null;
        }
    }
}

[GeneratedMessagePackResolver]
internal sealed partial class MessageResolver;
