using CsCheck;

namespace Sweep.Models.Tests.Language;

internal static class Seeded
{
    /// <summary>CsCheck seeds only its first sample, so all the cases are drawn as one, the same in every run.</summary>
    public static void Check<T>(this Gen<T> cases, int count, Action<T> property) =>
        cases.Array[count].Sample(all => Assert.All(all, property), seed: "0000000000a1", iter: 1, threads: 1);
}
