using System.Buffers;
using System.Threading.Channels;
using Akka.Actor;
using Akka.Remote.Transport;
using Google.Protobuf;

namespace Sweep.Actors.Transport;

/// <summary>Carries Akka's packets both ways over one stream.</summary>
internal sealed class Connection(Address local, Address remote, Stream stream) : AssociationHandle(local, remote)
{
    /// <summary>Packets that wait are sent together up to this size, which saves system calls.</summary>
    private const int BatchBytes = 16 << 10;

    /// <summary>How long the last packets may take to leave.</summary>
    private static readonly TimeSpan Linger = TimeSpan.FromSeconds(2);

    private readonly Channel<ByteString> outbox = Channel.CreateUnbounded<ByteString>(new() { SingleReader = true });
    private readonly TaskCompletionSource closing = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>The name that the other end gave itself, once it has.</summary>
    public Contact? Peer { get; private set; }

    // The submitter's window bounds what can wait here.
    public override bool Write(ByteString payload) => outbox.Writer.TryWrite(payload);

    [Obsolete("Akka calls this through the overload that logs a reason.")]
    public override void Disassociate() => Close();

    public void Close()
    {
        outbox.Writer.TryComplete();
        closing.TrySetResult();
    }

    /// <summary>Serves until either end closes. It ends at once if the peer is not the one that was expected.</summary>
    public async Task RunAsync(Contact? expected, long maxPacketBytes)
    {
        var sending = SendAsync();
        await Task.WhenAny(sending, ReceiveAsync(expected, maxPacketBytes), closing.Task);
        Close();
        await sending.WaitAsync(Linger).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await stream.DisposeAsync();
    }

    private async Task SendAsync()
    {
        var batch = new ArrayBufferWriter<byte>();
        while (await outbox.Reader.WaitToReadAsync())
        {
            batch.ResetWrittenCount();
            while (batch.WrittenCount < BatchBytes && outbox.Reader.TryRead(out var packet))
            {
                Framing.Write(batch, packet.Span);
            }

            await stream.WriteAsync(batch.WrittenMemory);
        }
    }

    private async Task ReceiveAsync(Contact? expected, long maxPacketBytes)
    {
        var listener = await ReadHandlerSource.Task;
        try
        {
            var input = new BufferedStream(stream, BatchBytes);
            byte[] packet = await Framing.ReadAsync(input, maxPacketBytes, CancellationToken.None);
            Peer = Handshake.NameIn(packet);

            // Behind a load balancer another node may answer, and it would drop all that is sent to this name.
            while (expected is null || expected == Peer)
            {
                listener.Notify(new InboundPayload(UnsafeByteOperations.UnsafeWrap(packet)));
                packet = await Framing.ReadAsync(input, maxPacketBytes, CancellationToken.None);
            }
        }
        finally
        {
            listener.Notify(new Disassociated(DisassociateInfo.Unknown));
        }
    }
}
