using Sweep.Analysis.Branches;
using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>An equilibrium on a switch, at which the rates of its two sides cancel.</summary>
/// <param name="Border">The inequality that is on the point of turning.</param>
/// <param name="Stability">Null if it could not be told.</param>
/// <param name="Below">A state just on the side where the inequality fails.</param>
/// <param name="Above">One just on the other side.</param>
internal sealed record SlidingState(Expr Border, Stability? Stability, double[] Below, double[] Above);

/// <summary>
/// Finds Filippov's (1988) equilibria on one switch. The share of the time spent on the side where its inequality holds
/// is one more unknown, and that the state is on the border is one more equation.
/// </summary>
internal sealed class SlidingEquilibria(SlidingEquilibria.Program program)
{
    // Stability is that of a switch so steep that it turns fully over this relative distance.
    private const double Steepness = 1e-5;

    // The relative distance of the points on either side, which is well above rounding and well below the check.
    private const double Offset = 1e-10;

    private readonly SteadyStateEquations equations = new(program.System);

    private PositiveNewton Newton => field ??= new PositiveNewton(equations);

    /// <summary>Each start is a state and then a share. Each result is a state and then a factor of 1.</summary>
    public IEnumerable<(double[] Point, SlidingState Sliding)> From(EquilibriumSet found, IEnumerable<double[]> starts)
    {
        equations.Load(found.Inputs, [.. found.Origin.AsSpan(..^1), 0]);
        foreach (var point in starts)
        {
            if (Newton.Run(point, []) && point[^1] is > 0 and < 1 && !Newton.IsDegenerate(point))
            {
                yield return Describe(point);
            }
        }
    }

    private (double[], SlidingState) Describe(double[] point)
    {
        var n = point.Length - 1;
        var matrix = equations.ReducedJacobian(point);
        var gradient = equations.RateRow(n)[..n].ToArray();
        var gain = 1 / (Steepness * gradient.Zip(point, (slope, value) => Math.Abs(slope * value)).Sum());
        double[] Beside(double side) =>
            [.. gradient.Zip(point, (slope, value) => value * (1 + (side * Offset * Math.Sign(slope))))];

        // The share follows the margin at that gain, which closes the loop: A + gain · b cᵀ.
        var rows = matrix.Chunk((int)Math.Sqrt(matrix.Length)).ToList();
        var free = rows.Count - 1;
        rows[..free].ForEach(row => Lu.SubtractMultiple(row, -gain * row[free], rows[free]));
        var stability = Spectrum.Judge(Spectrum.Of([.. rows[..free].SelectMany(row => row[..free])], free));
        return ([.. point.AsSpan(0, n), 1], new SlidingState(program.Border, stability, Beside(-1), Beside(1)));
    }

    /// <summary>The compiled equations, which threads share.</summary>
    internal sealed class Program
    {
        public Program(EquilibriumSystem system, Expr border)
        {
            var share = Expr.Variable("#share");
            var rates = Switches.OnSide(system.Rates, border, holds: false).Zip(
                Switches.OnSide(system.Rates, border, holds: true),
                (off, on) => off.Equals(on) ? on : ((1 - share) * off) + (share * on));
            var laws = Array.ConvertAll(system.Laws, law => law with { Weights = [.. law.Weights, Expr.Zero] });
            Border = border;
            System = new SteadyStateSystem(
                system.Family, [.. system.Symbols, share], [.. rates, Switches.Margin(border)], laws, [], []);
        }

        public Expr Border { get; }

        public SteadyStateSystem System { get; }
    }
}
