using CsCheck;

namespace Sweep.Tests.Support;

/// <summary>The <see cref="Mutations"/> of an input as a generator, for a property of what reads it.</summary>
internal static class Damage
{
    public static Gen<string> To(string text) => Gen.Int.Uniform.Select(seed => Mutations.Of(text, new Random(seed)));

    public static Gen<byte[]> To(byte[] bytes) => Gen.Int.Uniform.Select(seed => Mutations.Of(bytes, new Random(seed)));
}
