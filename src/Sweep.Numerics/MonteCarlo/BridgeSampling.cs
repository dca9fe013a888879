using Sweep.Numerics.Functions;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>
/// The normalising constant of a density, from its own draws and those of a known density near it (Meng and Wong,
/// 1996). Unlike the product of tempering's weights, it does not inherit the errors of every stage.
/// </summary>
internal static class BridgeSampling
{
    private const int MaxIterations = 200;
    private const double Tolerance = 1e-6;

    /// <param name="atTarget">
    /// The logarithm of the unnormalised density over the known one, at draws of the former.
    /// </param>
    /// <param name="atKnown">The same at draws of the known density.</param>
    public static double LogConstant(double[] atTarget, double[] atKnown)
    {
        var estimate = atTarget.Order().ElementAt(atTarget.Length / 2);
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            var forward = atKnown.Average(ratio => 1 / (1 + Elementary.Exp(estimate - ratio)));
            var backward = atTarget.Average(ratio => 1 / (1 + Elementary.Exp(ratio - estimate)));
            var change = Elementary.Log(forward / backward);
            estimate += change;
            if (!(Math.Abs(change) > Tolerance) || !double.IsFinite(estimate))
            {
                break;
            }
        }

        return estimate;
    }
}
