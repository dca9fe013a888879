using System.Buffers.Binary;

namespace Sweep.Actors.Protocol;

/// <summary>
/// A piece of an <see cref="Envelope"/>, as it is on the wire: three little-endian numbers, then its bytes.
/// </summary>
internal sealed record Fragment(byte[] Wire)
{
    public const int HeaderBytes = 16;

    /// <summary>
    /// Akka drops anything over 128,000 bytes, and copies a message several times. From 85,000 bytes each copy would be
    /// a large object, which only a full garbage collection frees.
    /// </summary>
    public const int Capacity = 80_000;

    private static long messages;

    public long Message => BinaryPrimitives.ReadInt64LittleEndian(Wire);

    public int Offset => BinaryPrimitives.ReadInt32LittleEndian(Wire.AsSpan(8));

    public int Total => BinaryPrimitives.ReadInt32LittleEndian(Wire.AsSpan(12));

    public ReadOnlyMemory<byte> Bytes => Wire.AsMemory(HeaderBytes);

    public static List<Fragment> Split(ReadOnlySpan<byte> bytes)
    {
        long message = Interlocked.Increment(ref messages);
        var fragments = new List<Fragment>();
        for (int offset = 0; offset < bytes.Length; offset += Capacity)
        {
            var piece = bytes.Slice(offset, Math.Min(Capacity, bytes.Length - offset));
            byte[] wire = GC.AllocateUninitializedArray<byte>(HeaderBytes + piece.Length);
            BinaryPrimitives.WriteInt64LittleEndian(wire, message);
            BinaryPrimitives.WriteInt32LittleEndian(wire.AsSpan(8), offset);
            BinaryPrimitives.WriteInt32LittleEndian(wire.AsSpan(12), bytes.Length);
            piece.CopyTo(wire.AsSpan(HeaderBytes));
            fragments.Add(new Fragment(wire));
        }

        return fragments;
    }
}
