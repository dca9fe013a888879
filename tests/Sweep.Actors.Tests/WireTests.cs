using System.Buffers;
using System.Net;
using System.Runtime.Serialization;
using System.Text.Json;
using Akka.Configuration;
using MessagePack;
using Sweep.Actors.Cluster;
using Sweep.Actors.Hosting;
using Sweep.Actors.Protocol;

namespace Sweep.Actors.Tests;

public class WireTests
{
    private static readonly Guid Run = Guid.NewGuid();

    private static readonly IMessage[] Samples =
    [
        new Submit(Run, "é", [1, 2]), new Demand(Run, 1, 2, 3, 4, [5], 6, 7), new Withdraw(Run), new StudyWanted(Run, 1), new Receipt(1, 2),
        new Abandoned(1, "why"), new Pull("node", 1, 2, [new Holding(Run, [3])]), new Delivery(Run, "node", [new ChunkResult(1, 0.5, [2])]),
        new Fault(Run, 1, "why"), new Goodbye(), new Brief(Run, [1]), new Lease(Run, [1]), new Agenda(1, [Run]), new Hello(),
        new Welcome("a:1", [new MemberView("a:1", "up", true, true)], true), new ActivityWanted(),
        new Activity([new WorkerView("a:1", 1, 2)], [new RunView(Run, "name", 1, 2)]),
    ];

    [Fact]
    public void Every_message_survives_the_wire()
    {
        Assert.Equal(typeof(IMessage).Assembly.GetTypes().Count(type => type.IsClass && type.IsAssignableTo(typeof(IMessage))), Samples.Length);
        foreach (var message in Samples)
        {
            var decoded = Envelope.Decode(new(new Envelope("1", message).Encode()), "1", out _)!.Value.Message;
            Assert.IsType(message.GetType(), decoded);
            Assert.Equal(JsonSerializer.Serialize<object>(message), JsonSerializer.Serialize<object>(decoded));
        }
    }

    [Fact]
    public void A_message_of_another_version_gives_its_version_and_is_not_read()
    {
        byte[] bytes = [.. MessagePackSerializer.Serialize("9.9.9"), 0xC1, 0xC1];

        Assert.Equal(new Envelope("9.9.9", null), Envelope.Decode(new(bytes), "1", out bool isRefusal));
        Assert.False(isRefusal);
    }

    [Fact]
    public void Damaged_bytes_are_dropped_or_read_as_a_registered_message()
    {
        var random = new Random(1);
        int dropped = 0;
        for (int round = 0; round < 3000; round++)
        {
            byte[] bytes = new Envelope("1", Samples[round % Samples.Length]).Encode().ToArray();
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            dropped += Envelope.Decode(new(bytes.AsMemory(0, bytes.Length - random.Next(2))), "1", out _) is null ? 1 : 0;
        }

        Assert.InRange(dropped, 1000, 2900);
    }

    [Fact]
    public void Frames_of_two_senders_join_apart_and_a_gap_loses_only_its_message()
    {
        byte[] bytes = new byte[(3 * Frame.Capacity) + 5];
        new Random(1).NextBytes(bytes);
        var joiner = new FrameJoiner<string>();
        var joined = new List<string>();
        void Add(string sender, Frame frame)
        {
            if (joiner.Add(sender, frame) is { } whole)
            {
                Assert.True(whole.ToArray().AsSpan().SequenceEqual(bytes));
                joined.Add(sender);
            }
        }

        foreach (var (index, frame) in Frame.Split(bytes).Index())
        {
            Add("sound", frame);
            Add(index == 1 ? "nobody" : "lossy", frame);
        }

        Assert.Equal(["sound"], joined);
        Frame.Split(bytes).ToList().ForEach(frame => Add("lossy", frame));
        Assert.Equal(["sound", "lossy"], joined);
    }

    [Fact]
    public async Task A_node_deserializes_only_frames_and_membership_whatever_its_settings_say()
    {
        using var scratch = new ScratchFolder();
        string settings = scratch.Write("open.conf", "akka.actor.serializers.json = \"Akka.Serialization.NewtonSoftJsonSerializer, Akka\"");
        var system = Network.Load(null, settings).Start(new Binding(IPAddress.Loopback, 0, "127.0.0.1"), "cluster", Config.Empty);
        try
        {
            system.Settings.InjectTopLevelFallback(Akka.Cluster.Tools.Singleton.ClusterSingleton.DefaultConfig());
            bool IsRefused(int identifier) => Record.Exception(() => system.Serialization.Deserialize([], identifier, "System.Object")) is SerializationException fault
                && (fault.Message == "Not a Sweep message." || fault.Message.Contains("Cannot find serializer", StringComparison.Ordinal));

            // Null, cluster gossip, actor selections, the singleton's hand-over, and frames.
            Assert.Equal([0, 5, 6, 14, 7419], Enumerable.Range(-10, 200).Append(7419).Where(identifier => !IsRefused(identifier)));
        }
        finally
        {
            await system.Terminate();
        }
    }
}
