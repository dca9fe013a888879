using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace Sweep.Actors.Protocol;

/// <summary>Hands a <see cref="Fragment"/> to Akka and takes it back.</summary>
internal sealed class FragmentSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public override int Identifier => 7419;

    public override string Manifest(object o) => "F";

    public override byte[] ToBinary(object obj) => ((Fragment)obj).Wire;

    public override object FromBinary(byte[] bytes, string manifest) => bytes.Length < Fragment.HeaderBytes
        ? throw new SerializationException("A fragment is shorter than its header.")
        : new Fragment(bytes);
}

/// <summary>
/// Takes the number of one of Akka's own serializers, several of which build whatever type a peer names.
/// </summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system, Config settings)
    : SerializerWithStringManifest(system)
{
    public override int Identifier { get; } = settings.GetInt("identifier");

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) =>
        throw new SerializationException($"{obj.GetType()} is not a Sweep message.");

    public override object FromBinary(byte[] bytes, string manifest) =>
        throw new SerializationException("Not a Sweep message.");
}
