namespace Sweep.Actors.Protocol;

/// <summary>
/// A piece of an <see cref="Envelope"/>, small enough for Akka, which drops anything over 128,000 bytes.
/// </summary>
internal sealed record Fragment(long Message, int Offset, int Total, ReadOnlyMemory<byte> Bytes)
{
    public const int Capacity = 120_000;

    private static long messages;

    public static IEnumerable<Fragment> Split(ReadOnlyMemory<byte> bytes)
    {
        long message = Interlocked.Increment(ref messages);
        for (int offset = 0; offset < bytes.Length; offset += Capacity)
        {
            var piece = bytes.Slice(offset, Math.Min(Capacity, bytes.Length - offset));
            yield return new Fragment(message, offset, bytes.Length, piece);
        }
    }
}
