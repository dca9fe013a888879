using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sweep.Numerics.Statistics;

/// <summary>
/// A growing buffer for text, and for numbers as they lie in memory. <see cref="ByteReader"/> reads the numbers back.
/// </summary>
internal sealed class ByteWriter
{
    private byte[] buffer = new byte[256];

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Written => buffer.AsSpan(0, Length);

    /// <summary>As <see cref="Written"/>, and like it good only until the next write.</summary>
    public ReadOnlyMemory<byte> Memory => buffer.AsMemory(0, Length);

    public void Clear() => Length = 0;

    /// <summary>Room for at least so many bytes, of which <see cref="Advance"/> keeps some.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<byte> Reserve(int bytes)
    {
        if (buffer.Length - Length < bytes)
        {
            Grow(bytes);
        }

        return buffer.AsSpan(Length);
    }

    public void Advance(int bytes) => Length += bytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Reserve(bytes.Length));
        Length += bytes.Length;
    }

    public void Write<T>(T value)
        where T : unmanaged => Append(MemoryMarshal.AsBytes(new ReadOnlySpan<T>(in value)));

    /// <summary>Writes the count, then the items.</summary>
    public void WriteAll<T>(ReadOnlySpan<T> items)
        where T : unmanaged
    {
        Write(items.Length);
        Append(MemoryMarshal.AsBytes(items));
    }

    /// <summary>Starts bytes that will read as if from <see cref="WriteAll"/>, before their count is known.</summary>
    public int BeginSection()
    {
        Write(0);
        return Length;
    }

    public void EndSection(int start) => MemoryMarshal.Write(buffer.AsSpan(start - sizeof(int)), Length - start);

    public byte[] ToArray()
    {
        var copy = GC.AllocateUninitializedArray<byte>(Length);
        Written.CopyTo(copy);
        return copy;
    }

    private void Grow(int bytes) => Array.Resize(ref buffer, Math.Max(checked(Length + bytes), 2 * buffer.Length));
}
