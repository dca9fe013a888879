using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// The fast path to the periodic R0 of one scenario. It nears the root on roughly integrated periods, and then checks
/// it on an accurate one. Whatever it cannot confirm is left to <see cref="WeightSearch"/>.
/// </summary>
internal sealed class QuickWeightSearch(GrowthProgram program, FloquetExponent exponent)
{
    private const int MaxWeights = 10;

    // The rough periods are done when the next step is below this share of the weight: after two of them, and after
    // three or more, which also give the curvature.
    private const double LastSecantStep = 1e-4;
    private const double LastQuadraticStep = 5e-3;

    // A first step shorter than this share would leave the slope to the noise of rough periods.
    private const double MinFirstStep = 1e-2;

    // How far one step may lower the weight, and how far it may raise it.
    private const double MinFactor = 0.1;
    private const double MaxFactor = 1e3;

    // The bounds on a rough growth may be this share of it apart, or this share of the gain.
    private const double RoughShare = 0.01;
    private const double RoughShareOfGain = 1e-4;

    // The error in R0 that the bounds on the last growth may leave, and that the last step may.
    private const double BoundsError = 5e-8;
    private const double StepError = 2e-8;

    // Rough and accurate periods that put the root further apart than this share cast doubt on both.
    private const double MaxDisagreement = 1e-3;

    // The solver's error in a share goes straight into the growth, so a lesser slope would magnify it in R0.
    private const double MinSlope = 1;

    // A growth below this is negative, however rough its period was.
    private const double ClearDecay = -1;

    private readonly List<Growth> found = [];

    /// <summary>NaN unless it has been confirmed.</summary>
    public double R0 { get; private set; } = double.NaN;

    /// <summary>False unless it has been confirmed.</summary>
    public bool Decays { get; private set; }

    public IEnumerable<Pass[]> Run(double weight)
    {
        // Slopes are for a relative rise in the weight, and steps are shares of it.
        var slope = 0.0;
        var step = 0.0;
        var stepBefore = 0.0;
        var isNear = false;
        bool IsAccurate(Growth growth) => growth.Error <= BoundsError * slope;
        for (var count = 1; count <= MaxWeights; count++)
        {
            var search = isNear
                ? exponent.Find(program.Accurate, weight, IsAccurate)
                : exponent.Find(program.Rough, weight, IsRoughlyKnown);
            foreach (var passes in search)
            {
                yield return passes;
            }

            var growth = exponent.Growth;
            if (exponent.Failure != Failure.None || !(growth.Gain > 0) || !double.IsFinite(growth.Value))
            {
                yield break;
            }

            var next = weight * (1 - (growth.Value / slope));
            if (isNear)
            {
                var miss = Math.Abs(growth.Value / slope);
                if (miss <= StepError || miss * SlopeError(weight, miss, step, stepBefore) <= StepError)
                {
                    R0 = 1 / next;
                }

                if (!double.IsNaN(R0) || miss > MaxDisagreement)
                {
                    yield break;
                }
            }
            else
            {
                found.Add(growth);
                next = Math.Clamp(Root(out slope), MinFactor * weight, MaxFactor * weight);
                isNear = count > 1 && Math.Abs((next / weight) - 1) < (count == 2 ? LastSecantStep : LastQuadraticStep);
                if (!(slope > (isNear ? MinSlope : 0)) || double.IsNaN(next))
                {
                    yield break;
                }
            }

            stepBefore = step;
            step = Math.Abs((next / weight) - 1);
            weight = next;
        }
    }

    /// <summary>Finds whether the infected clearly die away when there are no new infections.</summary>
    public IEnumerable<Pass[]> CheckDecay()
    {
        foreach (var passes in exponent.Find(program.Rough, 0, growth => growth.HasKnownSign))
        {
            yield return passes;
        }

        Decays = exponent.Failure == Failure.None && exponent.Growth.Value < ClearDecay;
    }

    private static bool IsRoughlyKnown(Growth growth) =>
        growth.Error <= Math.Max(RoughShare * Math.Abs(growth.Value), RoughShareOfGain * growth.Gain);

    /// <summary>
    /// The share by which the slope may be off. How far the last step missed the root shows it, unless that step was
    /// lost in the noise of rough periods. The step before then shows it, but may have hit the root by luck, so the
    /// error of interpolating from the earlier weights counts too.
    /// </summary>
    private double SlopeError(double root, double miss, double step, double stepBefore)
    {
        var interpolation = 1.0;
        for (var k = Math.Max(found.Count - 3, 0); k < found.Count - 1; k++)
        {
            interpolation *= Math.Abs((found[k].Weight / root) - 1);
        }

        return Math.Min(miss / step, Math.Max((miss + step) / stepBefore, interpolation));
    }

    /// <summary>
    /// Where the growth is zero, by inverse interpolation through the last three weights. With steady rates the weight
    /// of an SEIR model is exactly a quadratic in its growth, so few steps are needed.
    /// </summary>
    private double Root(out double slope)
    {
        static double Quotient(Growth a, Growth b) => (b.Weight - a.Weight) / (b.Value - a.Value);
        var last = found[^1];
        if (found.Count == 1)
        {
            slope = last.Gain;
            var step = -last.Value / slope;
            return last.Weight * (1 + Math.CopySign(Math.Max(Math.Abs(step), MinFirstStep), step));
        }

        var before = found[^2];
        var first = Quotient(before, last);
        var second = found.Count == 2 ? 0 : (first - Quotient(found[^3], before)) / (last.Value - found[^3].Value);
        var root = last.Weight - (last.Value * (first - (second * before.Value)));
        slope = Math.Max(root, MinFactor * last.Weight) / (first - (second * (last.Value + before.Value)));
        return root;
    }
}
