using Akka.Configuration;
using Sweep.Actors.Protocol;
using Sweep.Actors.Transport;
using Sweep.Studies.Runs;

namespace Sweep.Actors.Cluster;

/// <summary>The configuration of the actor systems.</summary>
internal static class SystemSettings
{
    public const string Name = "sweep";

    /// <summary>
    /// Akka's serializers and their numbers, except the three that membership and the singleton need.
    /// </summary>
    private static readonly (string Name, int Identifier)[] Refused =
    [
        ("json", 1), ("proto", 2), ("daemon-create", 3), ("bytes", 4), ("akka-pubsub", 9),
        ("akka-cluster-client", 15), ("akka-misc", 16), ("primitive", 17), ("akka-system-msg", 22),
        ("reliable-delivery", 36),
    ];

    // Refusing json here only saves the time to load it.
    public static Config Local() => ConfigurationFactory.ParseString($$"""
        sweep { tick = 500ms, version = "{{Product.Version}}" }
        akka {
          loglevel = OFF
          stdout-loglevel = OFF
          loggers = []
          log-dead-letters = off
          scheduler.tick-duration = 100ms
          coordinated-shutdown { run-by-clr-shutdown-hook = off, run-by-actor-system-terminate = off }
        }
        {{Refuse(Refused[0])}}
        """);

    /// <summary>What a user's file cannot change: the transport, the version and what may be deserialized.</summary>
    public static Config Fixed(string provider, string version) => ConfigurationFactory.ParseString($$"""
        sweep.version = "{{version}}"
        akka.actor {
          provider = {{provider}}
          serializers.fragment = "{{typeof(FragmentSerializer).AssemblyQualifiedName}}"
          serialization-bindings { "{{typeof(Fragment).AssemblyQualifiedName}}" = fragment }
          serialization-settings.allow-unregistered-types = false
        }
        akka.remote {
          enabled-transports = ["akka.remote.dot-netty.tcp"]
          dot-netty.tcp.transport-class = "{{typeof(SocketTransport).AssemblyQualifiedName}}"
        }
        {{string.Join('\n', Refused.Select(Refuse))}}
        """);

    private static string Refuse((string Name, int Identifier) serializer) => FormattableString.Invariant($"""
        akka.actor.serializers.{serializer.Name} = "{typeof(RefusingSerializer).AssemblyQualifiedName}"
        akka.actor.serialization-settings.{serializer.Name}.identifier = {serializer.Identifier}
        """);
}
