using System.Buffers.Binary;
using System.IO.Hashing;

namespace Sweep.Symbolic;

/// <summary>
/// A 128-bit hash that stands for some content. It is not a <see cref="UInt128"/>, because ReadyToRun compiles no
/// method ahead of time that passes one, and nearly every method that builds a formula would.
/// </summary>
internal readonly record struct Fingerprint(ulong Low, ulong High = 0)
{
    private const int Bytes = 16;

    public static Fingerprint Of(ReadOnlySpan<byte> content, long seed)
    {
        Span<byte> hash = stackalloc byte[Bytes];
        XxHash128.Hash(content, hash, seed);
        return Read(hash);
    }

    public static Fingerprint Of(XxHash128 appended) => Read(appended.GetCurrentHash());

    /// <summary>An order that depends on the content alone.</summary>
    public bool Follows(Fingerprint other) => High == other.High ? Low > other.Low : High > other.High;

    private static Fingerprint Read(ReadOnlySpan<byte> hash) =>
        new(BinaryPrimitives.ReadUInt64BigEndian(hash[sizeof(ulong)..]), BinaryPrimitives.ReadUInt64BigEndian(hash));
}
