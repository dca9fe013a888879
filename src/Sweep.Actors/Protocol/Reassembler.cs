using System.Buffers;

namespace Sweep.Actors.Protocol;

/// <summary>Joins each sender's fragments into messages. A message with a fragment missing is lost whole.</summary>
internal sealed class Reassembler<TSender>
    where TSender : notnull
{
    /// <summary>Above the largest job and the largest result that the input limits allow.</summary>
    private const int MaxMessageBytes = 1 << 30;

    private readonly Dictionary<TSender, Unfinished> unfinished = [];

    /// <summary>The whole message, if this fragment ends one.</summary>
    public ReadOnlySequence<byte>? Add(TSender sender, Fragment fragment)
    {
        unfinished.Remove(sender, out var message);
        if (fragment.Offset == 0 && fragment.Total <= MaxMessageBytes)
        {
            var first = new Piece(fragment.Bytes, null);
            message = new Unfinished(fragment.Message, fragment.Total, first, first);
        }
        else if (message?.Number == fragment.Message && message.Last.End == fragment.Offset)
        {
            message = message with { Last = new Piece(fragment.Bytes, message.Last), Stale = false };
        }
        else
        {
            return null;
        }

        if (message.Last.End >= message.Total)
        {
            return new ReadOnlySequence<byte>(message.First, 0, message.Last, message.Last.Memory.Length);
        }

        unfinished[sender] = message;
        return null;
    }

    /// <summary>Forgets the messages that have not grown since the last call, since their senders are gone.</summary>
    public void DropStale()
    {
        foreach (var (sender, message) in unfinished.ToArray())
        {
            unfinished.Remove(sender);
            if (!message.Stale)
            {
                unfinished[sender] = message with { Stale = true };
            }
        }
    }

    private sealed record Unfinished(long Number, int Total, Piece First, Piece Last, bool Stale = false);

    private sealed class Piece : ReadOnlySequenceSegment<byte>
    {
        public Piece(ReadOnlyMemory<byte> bytes, Piece? previous)
        {
            Memory = bytes;
            RunningIndex = previous?.End ?? 0;
            previous?.Next = this;
        }

        public long End => RunningIndex + Memory.Length;
    }
}
