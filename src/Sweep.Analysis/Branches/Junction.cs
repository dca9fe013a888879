using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Continuation;
using Sweep.Symbolic;

namespace Sweep.Analysis.Branches;

/// <summary>
/// Finds where a branch ends because some states vanish: a strain, a predator, or the whole population. The equations
/// are singular there, so the branch is followed ever nearer, and its tangent covers the rest.
/// </summary>
internal static class Junction
{
    // A state is vanishing once it is within a few floors of zero and falls at this slope or more. One step from
    // further out cannot pass zero.
    private const double Floors = 8;
    private const double Falling = -0.1;

    // The states that go with it fall, beside their own sizes, at least this share as fast.
    private const double Company = 0.5;

    // Each approach leaves this share of the vanishing states. With powers such as √I it takes many.
    private const double Approach = 1e-3;
    private const int MaxApproaches = 20;

    // Once the parameter has this little left to go, the tangent's error is its square.
    private const double Near = 1e-8;

    // A state of which the tangent leaves less than this share is zero at the end too.
    private const double Gone = 0.01;

    /// <summary>The junction that lies just ahead of a point; null if there is none.</summary>
    public static double[]? Ahead(
        BranchSpace space, Corrector corrector, bool[] absent, CurvePoint here, double population)
    {
        for (var lead = 0; lead < absent.Length && Math.Abs(here.ParameterSlope) < ContinuationSettings.Driving; lead++)
        {
            var value = here.Coordinates[lead];
            var isAllButGone = value > 0 && value <= Floors * corrector.Floors[lead] && here.Tangent[lead] < Falling;
            if (isAllButGone
                && space.System.MayBeAbsent[lead]
                && Vanishing(space, corrector, here, lead, population) is { } vanishing)
            {
                return Locate(space, corrector, absent, here, lead, vanishing);
            }
        }

        return null;
    }

    private static bool[]? Vanishing(
        BranchSpace space, Corrector corrector, CurvePoint here, int lead, double population)
    {
        double Rate(int i) => here.Tangent[i] * corrector.ScaleOf(here.Coordinates, i) / here.Coordinates[i];
        bool[] vanishing = [.. space.System.MayBeAbsent.Select((may, i) => may && !(Rate(i) > Company * Rate(lead)))];
        space.Equations.ReleaseFed(vanishing, here.Coordinates, population);
        return vanishing[lead] ? vanishing : null;
    }

    private static double[] Locate(
        BranchSpace space, Corrector corrector, bool[] absent, CurvePoint here, int lead, bool[] vanishing)
    {
        var curve = new EquilibriumCurve(space.Equations, absent, pivots: true);
        double[] Towards(double share)
        {
            var speed = here.Tangent[lead] * corrector.ScaleOf(here.Coordinates, lead);
            return corrector.Extrapolate(here, -share * here.Coordinates[lead] / speed);
        }

        bool IsNear() => Math.Abs(Towards(1)[^1] - here.Parameter) <= Near * corrector.Floors[^1];
        for (var approach = 0; approach < MaxApproaches && !IsNear(); approach++)
        {
            var guess = Towards(1 - Approach);
            double[] floors = [.. corrector.Floors];
            foreach (var i in Enumerable.Range(0, absent.Length).Where(i => vanishing[i] && !absent[i]))
            {
                guess[i] = Approach * here.Coordinates[i];
                floors[i] = guess[i];
            }

            var closer = new Corrector(curve, floors, corrector.Slack);
            if (closer.CorrectHolding(guess, lead, -1) is not { } next)
            {
                break;
            }

            corrector = closer;
            here = next;
        }

        var end = Towards(1);
        foreach (var i in Enumerable.Range(0, absent.Length)
            .Where(i => vanishing[i] || end[i] < Gone * here.Coordinates[i]))
        {
            end[i] = 0;
        }

        var bound = space.Range.Towards(here.ParameterSlope);
        if (!space.Range.Contains(end[^1]) || Math.Abs(end[^1] - bound) <= Near * corrector.Floors[^1])
        {
            end[^1] = bound;
        }

        EmptyUnfed(space.Equations, end);
        return end;
    }

    // A state that only the vanished ones fed, such as the recovered, is zero too, whatever the tangent left of it.
    private static void EmptyUnfed(SteadyStateEquations equations, double[] end)
    {
        bool OnlyDrains(int i) => end[i] > 0 && equations.Rates[i] < -(1 - TermSizes.Rounding) * equations.RateSizes[i];
        while (true)
        {
            equations.Evaluate(end);
            var unfed = Enumerable.Range(0, equations.Count).Where(OnlyDrains).ToList();
            if (unfed.Count == 0)
            {
                return;
            }

            unfed.ForEach(i => end[i] = 0);
        }
    }
}
