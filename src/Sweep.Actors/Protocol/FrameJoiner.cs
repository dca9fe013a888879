using System.Buffers;

namespace Sweep.Actors.Protocol;

/// <summary>Joins each sender's frames into messages. A message with a frame missing is lost whole.</summary>
internal sealed class FrameJoiner<TSender>
    where TSender : notnull
{
    /// <summary>Above the largest study and the largest chunk that the input limits allow.</summary>
    private const int LargestMessage = 1 << 30;

    private readonly Dictionary<TSender, Unfinished> unfinished = [];

    /// <summary>The whole message, if this frame ends one.</summary>
    public ReadOnlySequence<byte>? Add(TSender sender, Frame frame)
    {
        unfinished.Remove(sender, out var message);
        if (frame.Offset == 0 && frame.Total <= LargestMessage)
        {
            var first = new Piece(frame.Bytes, null);
            message = new Unfinished(frame.Message, frame.Total, first, first);
        }
        else if (message?.Number == frame.Message && message.Last.End == frame.Offset)
        {
            message = message with { Last = new Piece(frame.Bytes, message.Last), Stale = false };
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
