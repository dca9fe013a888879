using Sweep.Analysis.Branches;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Functions;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// Looks for equilibria from a fixed sequence of starts: by following solutions to stable ones, and by Newton's method
/// for all.
/// </summary>
internal sealed class MultiStart(EquilibriumSystem system, SteadyStateEquations equations)
{
    private const int MaxTransientSteps = 300;

    // The share of the population that is infected at the start of an outbreak, and the least at a start of Newton's
    // method.
    private const double Outbreak = 0.3;
    private const double PrevalenceDecades = 10;

    // Scattered starts lie up to this many decades from the population's size, and up to fewer from one another.
    private const double ScatterDecades = 12;
    private const double SpreadDecades = 6;

    private static readonly double[] SharesBetween = [0.5, 0.1, 0.9, 0.001, 0.999];

    private readonly PositiveNewton newton = new(equations);
    private readonly PseudoTransient transient = new(equations);
    private readonly bool[] everyState = [.. system.States.Select(_ => true)];
    private int draws;

    private bool[] Deflated => system.IsInfected.Contains(true) ? system.IsInfected : everyState;

    /// <summary>Keeps the equilibrium that Newton's method reaches from a point, if it reaches one.</summary>
    public bool Polish(EquilibriumSet found, double[] point, ReadOnlySpan<bool> deflated)
    {
        var hasConverged = newton.Run(point, deflated);
        if (hasConverged && !found.IsKnown(point))
        {
            found.Add(point, newton.IsDegenerate(point));
        }

        return hasConverged;
    }

    /// <summary>
    /// Follows the solution from a point. If that never settles, Newton's method may find what it circles.
    /// </summary>
    public void Follow(EquilibriumSet found, double[] point)
    {
        transient.Run(WithTotals(point), MaxTransientSteps);
        Polish(found, Array.ConvertAll(point, value => Math.Max(value, 0)), []);
    }

    /// <summary>Searches the face in which some states are empty.</summary>
    /// <param name="found">Receives what is found.</param>
    /// <param name="empty">The states.</param>
    /// <param name="factor">The factor on new infections.</param>
    /// <param name="starts">How often to start Newton's method.</param>
    /// <param name="flood">
    /// A size above that of any equilibrium, from which solutions fall to the largest stable one.
    /// </param>
    public void Search(EquilibriumSet found, bool[] empty, double factor, int starts, double flood)
    {
        draws = 0;
        Follow(found, NearOrigin(found, empty, factor, Outbreak));
        if (!system.Structure.Decays || !system.Structure.HasPassiveHosts)
        {
            double Flooded(int i) => (Deflated[i] || equations.Origin[i] == 0 ? flood : equations.Origin[i]) * Draw();
            Follow(found, Start(empty, factor, Flooded));
        }

        foreach (var (start, point) in Starts(found, empty, factor, starts).Index())
        {
            Polish(found, point, start % 4 == 3 ? [] : start % 8 == 1 ? everyState : Deflated);
        }
    }

    /// <summary>
    /// Points with the due totals, in turn beside the origin and scattered, at ever less prevalence and ever more
    /// decades.
    /// </summary>
    public IEnumerable<double[]> Starts(EquilibriumSet found, bool[] empty, double last, int count)
    {
        draws = 0;
        for (var start = 0; start < count; start++)
        {
            var depth = (double)start * start / count / count;
            var decades = 1 + ((ScatterDecades - 1) * depth);
            var size = found.Scale * Elementary.Pow(10, decades * EitherSide());
            yield return WithTotals(start % 2 == 0
                ? NearOrigin(found, empty, last, Elementary.Pow(10, -PrevalenceDecades * depth))
                : Start(empty, last, _ => size * Elementary.Pow(10, -Math.Min(decades, SpreadDecades) * Draw())));
        }
    }

    /// <summary>
    /// Two stable equilibria have an unstable one between them, whose basin under Newton's method may be narrow.
    /// </summary>
    public void SearchBetween(EquilibriumSet found, int pairs)
    {
        var points = found.Isolated;
        for (var a = 1; a < points.Count; a++)
        {
            for (var b = 0; b < a && pairs > 0; b++, pairs--)
            {
                foreach (var share in SharesBetween)
                {
                    Polish(found, [.. points[a].Zip(points[b], (x, y) => y + (share * (x - y)))], Deflated);
                }
            }
        }
    }

    private static double[] Start(bool[] empty, double last, Func<int, double> value) =>
        [.. empty.Select((isEmpty, i) => isEmpty ? 0 : value(i)), last];

    private double[] NearOrigin(EquilibriumSet found, bool[] empty, double last, double share) => Start(empty, last, i =>
        equations.Origin[i] > 0 && !Deflated[i]
            ? equations.Origin[i] * (1 - (share * Draw()))
            : share * found.Scale * Draw() / system.Count);

    // Scaling keeps every state positive, where the first Newton step would take the whole excess from one.
    private double[] WithTotals(double[] point)
    {
        for (var law = 0; law < system.Laws.Length; law++)
        {
            equations.Evaluate(point);
            var weights = equations.Weights(law);
            var factor = Lu.Dot(weights, equations.Origin) / Lu.Dot(weights, point);
            for (var i = 0; i < system.Count && factor is >= 0 and < double.PositiveInfinity; i++)
            {
                point[i] *= weights[i] != 0 ? factor : 1;
            }
        }

        return point;
    }

    // Between −1 and 1.
    private double EitherSide() => (Draw() - 0.5) / 0.4;

    private double Draw() => Arbitrary.Share(draws++);
}
