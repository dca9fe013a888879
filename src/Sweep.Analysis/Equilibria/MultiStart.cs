using Sweep.Analysis.Branches;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Functions;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// Looks for equilibria from a fixed sequence of starts: by following solutions to stable ones, and by Newton's method
/// for all. Starts are gathered first, so that those of many scenarios can share the lanes.
/// </summary>
internal sealed class MultiStart(EquilibriumProgram program, SteadyStateEquations equations)
{
    // The share of the population that is infected at the start of an outbreak, and the decades by which that falls
    // over the starts of Newton's method.
    private const double Outbreak = 0.3;
    private const double PrevalenceDecades = 10;

    // Scattered starts lie up to this many decades from the population's size, and up to fewer from one another.
    private const double ScatterDecades = 12;
    private const double SpreadDecades = 6;

    private static readonly double[] SharesBetween = [0.5, 0.1, 0.9, 0.001, 0.999];

    private readonly EquilibriumSystem system = program.System;
    private readonly PositiveNewton newton = new(equations);
    private readonly PseudoTransient transient = new(equations);
    private readonly bool[] everyState = [.. program.System.States.Select(_ => true)];
    private readonly double[] draws = [.. program.System.States.Select((_, i) => Arbitrary.Share(i))];
    private readonly Dictionary<int, double[][]> patterns = [];
    private readonly List<Pending> pending = [];
    private LaneSolver? lanes;

    private bool[] Deflated => field ??= system.IsInfected.Contains(true) ? system.IsInfected : everyState;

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

    /// <summary>Searches from all the starts that have been added. False if there were none.</summary>
    public bool Run()
    {
        // The list is emptied first, since a search that is cancelled must leave nothing for the next.
        Pending[] starts = [.. pending];
        pending.Clear();
        if (starts.Length > 0 && program.LaneSolver is { } acrossLanes)
        {
            lanes ??= new LaneSolver(acrossLanes);
            lanes.Follow(starts);
            lanes.Converge(starts);
        }

        // A lane vouches for nothing: each new point is converged again, with pivoting, before it counts.
        foreach (var start in starts)
        {
            if (start.End != LaneEnd.Fruitless && !start.Found.IsKnown(start.Point))
            {
                Finish(start);
            }
        }

        return starts.Length > 0;
    }

    /// <summary>
    /// Adds the solution from a point. If that never settles, Newton's method may find what it circles.
    /// </summary>
    public void AddSolution(EquilibriumSet found, double[] point) =>
        pending.Add(new Pending(found, WithTotals(found, point), []) { NeedsFollowing = true });

    /// <summary>Adds the starts in the face where some states are empty.</summary>
    /// <param name="found">Receives what is found.</param>
    /// <param name="empty">The states.</param>
    /// <param name="factor">The factor on new infections.</param>
    /// <param name="count">How often to start Newton's method.</param>
    /// <param name="flood">
    /// A size above that of any equilibrium, from which solutions fall to the largest stable one.
    /// </param>
    public void AddFace(EquilibriumSet found, bool[] empty, double factor, int count, double flood)
    {
        AddSolution(found, NearOrigin(found, empty, factor, Outbreak, draws));
        if (!system.Structure.Decays || !system.Structure.HasPassiveHosts)
        {
            var point = Scattered(empty, factor, flood, draws);
            for (var i = 0; i < empty.Length; i++)
            {
                if (!empty[i] && !Deflated[i] && found.Origin[i] != 0)
                {
                    point[i] = found.Origin[i] * draws[i];
                }
            }

            AddSolution(found, point);
        }

        for (var start = 0; start < count; start++)
        {
            var deflated = (start % 8) switch
            {
                1 => everyState,
                3 or 7 => [],
                _ => Deflated,
            };
            pending.Add(new Pending(found, StartAt(found, empty, factor, start, count), deflated));
        }
    }

    /// <summary>
    /// Adds starts between two equilibria. Two stable ones have an unstable one between them, whose basin under
    /// Newton's method may be narrow.
    /// </summary>
    public void AddBetween(EquilibriumSet found, double[] a, double[] b)
    {
        foreach (var share in SharesBetween)
        {
            var point = new double[a.Length];
            for (var i = 0; i < point.Length; i++)
            {
                point[i] = b[i] + (share * (a[i] - b[i]));
            }

            pending.Add(new Pending(found, point, Deflated));
        }
    }

    /// <summary>
    /// One of so many points with the due totals. They are in turn beside the origin and scattered, at ever less
    /// prevalence and over ever more decades.
    /// </summary>
    public double[] StartAt(EquilibriumSet found, bool[] empty, double last, int start, int count)
    {
        if (!patterns.TryGetValue(count, out var pattern))
        {
            pattern = [.. Enumerable.Range(0, count).Select(k => Shares(k, count))];
            patterns[count] = pattern;
        }

        var point = start % 2 == 0
            ? NearOrigin(found, empty, last, 1, pattern[start])
            : Scattered(empty, last, found.Scale, pattern[start]);
        return WithTotals(found, point);
    }

    private static double[] Scattered(bool[] empty, double last, double size, double[] shares)
    {
        var point = new double[empty.Length + 1];
        for (var i = 0; i < empty.Length; i++)
        {
            point[i] = empty[i] ? 0 : size * shares[i];
        }

        point[^1] = last;
        return point;
    }

    private void Finish(Pending start)
    {
        var point = start.Point;
        start.Found.LoadInto(equations);
        if (start.NeedsFollowing)
        {
            transient.Run(point, LaneSolver.MaxTransientSteps);
            point = Array.ConvertAll(point, value => Math.Max(value, 0));
        }

        Polish(start.Found, point, start.Deflated);
    }

    private double[] Shares(int start, int count)
    {
        var first = start * (system.Count + 1);
        var own = Enumerable.Range(first + 1, system.Count).Select(Arbitrary.Share);
        var depth = (double)start * start / count / count;
        if (start % 2 == 0)
        {
            return [.. own.Select(share => share * Elementary.Pow(10, -PrevalenceDecades * depth))];
        }

        // A share is within 0.4 of a half, so the centre lies up to that many decades to either side.
        var decades = 1 + ((ScatterDecades - 1) * depth);
        var centre = decades * (Arbitrary.Share(first) - 0.5) / 0.4;
        return [.. own.Select(share => Elementary.Pow(10, centre - (Math.Min(decades, SpreadDecades) * share)))];
    }

    // The uninfected lose some shares of themselves, and the other states hold those shares of the population.
    private double[] NearOrigin(EquilibriumSet found, bool[] empty, double last, double size, double[] shares)
    {
        var point = Scattered(empty, last, size * found.Scale / system.Count, shares);
        for (var i = 0; i < empty.Length; i++)
        {
            if (!empty[i] && !Deflated[i] && found.Origin[i] > 0)
            {
                point[i] = found.Origin[i] * (1 - (size * shares[i]));
            }
        }

        return point;
    }

    // Scaling keeps every state positive, where the first Newton step would take the whole excess from one.
    private double[] WithTotals(EquilibriumSet found, double[] point)
    {
        if (system.Laws.Length > 0)
        {
            found.LoadInto(equations);
            equations.Evaluate(point);
        }

        for (var law = 0; law < system.Laws.Length; law++)
        {
            var weights = equations.Weights(law);
            var factor = Lu.Dot(weights, found.Origin) / Lu.Dot(weights, point);
            for (var i = 0; i < system.Count && factor is >= 0 and < double.PositiveInfinity; i++)
            {
                point[i] *= weights[i] != 0 ? factor : 1;
            }
        }

        return point;
    }

    private sealed record Pending(EquilibriumSet Found, double[] Point, bool[] Deflated)
        : Start(Found.Inputs, Found.Origin, Point, Deflated);
}
