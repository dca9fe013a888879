using CsCheck;

namespace Sweep.Tests.Support;

/// <summary>Property tests that try the same cases on every run. CsCheck's own seed fixes only the first.</summary>
internal static class Properties
{
    /// <summary>Asserts a property of so many cases. One that fails is handed to CsCheck, which shrinks it.</summary>
    public static void Check<T>(this Gen<T> generator, int cases, Action<T> assert)
    {
        for (var i = 0u; i < cases; i++)
        {
            var seed = new PCG(i, 0x9E3779B97F4A7C15 * (i + 1)).ToString();
            try
            {
                assert(generator.Generate(PCG.Parse(seed), null, out _));
            }
            catch (Exception)
            {
                generator.Sample(assert, seed: seed, iter: cases, threads: 1);
                throw;
            }
        }
    }
}
