namespace Sweep.Numerics.Sampling;

internal enum SamplingMethod
{
    LatinHypercube,
    Sobol,
    Random,
}
