namespace Sweep.Numerics.Sampling;

/// <summary>
/// One input's numbers in (0, 1). Each is a function of its index, so any range can be made on any machine.
/// </summary>
internal abstract class UnitSequence
{
    /// <param name="method">How the numbers are spread.</param>
    /// <param name="key">From <see cref="Hashing.Key"/>.</param>
    /// <param name="dimension">Its place among the inputs, which only the Sobol sequence uses.</param>
    /// <param name="draws">The whole sample's size, which only a Latin hypercube uses.</param>
    public static UnitSequence Create(SamplingMethod method, ulong key, int dimension, long draws) => method switch
    {
        SamplingMethod.LatinHypercube => new LatinHypercubeSequence(key, draws),
        SamplingMethod.Sobol => SobolSequence.Scrambled(dimension, key),
        SamplingMethod.Random => new RandomSequence(key),
        _ => throw new ArgumentOutOfRangeException(nameof(method)),
    };

    public abstract void Fill(long first, Span<double> values);

    private sealed class RandomSequence(ulong key) : UnitSequence
    {
        public override void Fill(long first, Span<double> values)
        {
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = Hashing.ToUnit(Hashing.Bits(key, (ulong)(first + i)));
            }
        }
    }
}
