using System.Buffers;
using System.Buffers.Binary;

namespace Sweep.Actors.Transport;

/// <summary>
/// A packet on the wire is its length as a little-endian int32, then its bytes, as in Akka's own transport.
/// </summary>
internal static class Framing
{
    public static void Write(IBufferWriter<byte> output, ReadOnlySpan<byte> packet)
    {
        BinaryPrimitives.WriteInt32LittleEndian(output.GetSpan(sizeof(int)), packet.Length);
        output.Advance(sizeof(int));
        output.Write(packet);
    }

    public static async ValueTask<byte[]> ReadAsync(Stream input, long maxBytes, CancellationToken cancellation)
    {
        byte[] header = new byte[sizeof(int)];
        await input.ReadExactlyAsync(header, cancellation);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(header);
        byte[] packet = length <= maxBytes
            ? GC.AllocateUninitializedArray<byte>((int)length)
            : throw new InvalidDataException("A packet is too long.");
        await input.ReadExactlyAsync(packet, cancellation);
        return packet;
    }
}
