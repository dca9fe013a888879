using System.Buffers.Binary;
using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using Akka.Serialization;

namespace Sweep.Actors.Protocol;

/// <summary>Writes a <see cref="Fragment"/> as three little-endian numbers and its bytes.</summary>
internal sealed class FragmentSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    private const int HeaderSize = 16;

    public override int Identifier => 7419;

    public override string Manifest(object o) => "F";

    public override byte[] ToBinary(object obj)
    {
        var fragment = (Fragment)obj;
        byte[] bytes = GC.AllocateUninitializedArray<byte>(HeaderSize + fragment.Bytes.Length);
        BinaryPrimitives.WriteInt64LittleEndian(bytes, fragment.Message);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(8), fragment.Offset);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(12), fragment.Total);
        fragment.Bytes.CopyTo(bytes.AsMemory(HeaderSize));
        return bytes;
    }

    public override object FromBinary(byte[] bytes, string manifest) => bytes.Length < HeaderSize
        ? throw new SerializationException("A fragment is shorter than its header.")
        : new Fragment(
            BinaryPrimitives.ReadInt64LittleEndian(bytes),
            BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(8)),
            BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(12)),
            bytes.AsMemory(HeaderSize));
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
