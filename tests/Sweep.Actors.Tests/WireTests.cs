using System.Buffers;
using System.Runtime.Serialization;
using System.Text.Json;
using Akka.Configuration;
using CsCheck;
using MessagePack;
using Sweep.Actors.Cluster;
using Sweep.Actors.Protocol;
using Sweep.Actors.Transport;

namespace Sweep.Actors.Tests;

public class WireTests
{
    private static readonly Guid Id = Guid.NewGuid();

    private static readonly IMessage[] Samples =
    [
        new Submit(new LoadJob(Id, Id, "é", "kind", [1, 2]), "starts", 1), new Demand(Id, 1, 2, 3, 4, [5], 6),
        new Withdraw(Id), new JobWanted(Id, 1), new SubmitterHeartbeat(Id, 1, 2, 3), new JobFailed(Id, 1, "why"),
        new Pull("node", 1, 2, [new Holding(Id, [3])]), new Delivery(Id, "node", [new Computed(1, 0.5, [2])]),
        new TaskFailed(Id, 1, "why"), new Goodbye(), new LoadJob(Id, Id, "name", "kind", [1]), new Lease(Id, [1]),
        new WorkerHeartbeat(1, [Id], true, 2), new Hello(), new Cancel(Id),
        new Welcome("a:1", [new MemberView("a:1", "up", true, true)], true),
        new ActivityWanted(), new Activity([new WorkerView("a:1", 1, 2)], [new RunView(Id, "name", 1, 2, "starts")]),
    ];

    [Fact]
    public void Every_message_survives_the_wire()
    {
        Assert.Equal(typeof(IMessage).Assembly.GetTypes().Count(
            type => type.IsClass && type.IsAssignableTo(typeof(IMessage))), Samples.Length);
        foreach (var message in Samples)
        {
            var decoded = Envelope.Decode(
                new(new Envelope("1", message).Encode().Single().Bytes), "1", out _)!.Value.Message;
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
        var damages = Gen.Select(
            Gen.Int[0, Samples.Length - 1].Select(index => Samples[index]), Gen.Int[0, 1000], Gen.Byte);
        damages.Check(3000, damage =>
        {
            var (message, place, value) = damage;
            byte[] bytes = new Envelope("1", message).Encode().Single().Bytes.ToArray();
            Assert.Null(Envelope.Decode(new(bytes.AsMemory(0, place % bytes.Length)), "1", out _));

            bytes[place % bytes.Length] = value;
            var read = Envelope.Decode(new(bytes), "1", out _)?.Message;
            Assert.True(read is null || Samples.Any(sample => sample.GetType() == read.GetType()));
        });
    }

    [Fact]
    public void Fragments_of_two_senders_join_apart_and_a_gap_loses_only_its_message()
    {
        byte[] bytes = new byte[(3 * Fragment.Capacity) + 5];
        new Random(1).NextBytes(bytes);
        var reassembler = new Reassembler<string>();
        var joined = new List<string>();
        void Add(string sender, Fragment fragment)
        {
            if (reassembler.Add(sender, fragment) is { } whole)
            {
                Assert.True(whole.ToArray().AsSpan().SequenceEqual(bytes));
                joined.Add(sender);
            }
        }

        foreach (var (index, fragment) in Fragment.Split(bytes).Index())
        {
            Add("sound", fragment);
            Add(index == 1 ? "nobody" : "lossy", fragment);
        }

        Assert.Equal(["sound"], joined);
        Fragment.Split(bytes).ForEach(fragment => Add("lossy", fragment));
        Assert.Equal(["sound", "lossy"], joined);
    }

    [Fact]
    public async Task A_node_deserializes_only_fragments_and_membership_whatever_its_settings_say()
    {
        using var scratch = new ScratchFolder();
        string settings = scratch.Write(
            "open.conf", "akka.actor.serializers.json = \"Akka.Serialization.NewtonSoftJsonSerializer, Akka\"");
        var network = Network.Load(null, settings);
        var system = network.Start(new Endpoint(new("127.0.0.1", 1), network.Dialer, null), "cluster", Config.Empty);
        try
        {
            system.Settings.InjectTopLevelFallback(Akka.Cluster.Tools.Singleton.ClusterSingleton.DefaultConfig());
            bool IsRefused(int identifier) => Record.Exception(
                () => system.Serialization.Deserialize([], identifier, "System.Object")) is SerializationException fault
                && (fault.Message == "Not a Sweep message."
                    || fault.Message.Contains("Cannot find serializer", StringComparison.Ordinal));

            // Null, cluster gossip, actor selections, the singleton's hand-over, and fragments.
            Assert.Equal([0, 5, 6, 14, 7419],
                Enumerable.Range(-10, 200).Append(7419).Where(identifier => !IsRefused(identifier)));
        }
        finally
        {
            await system.Terminate();
        }
    }
}
