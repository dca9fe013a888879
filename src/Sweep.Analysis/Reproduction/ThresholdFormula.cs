using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Where R0 = 1, as a formula. Most inputs act on one row or column of F or V, and then R0, or its square with a
/// vector, is (a + b p)/(c + d p). That takes the value 1 once at most, and one step of Halley's method lands on it
/// exactly.
/// </summary>
internal static class ThresholdFormula
{
    /// <summary>What the formula gives where R0 is 1 nowhere in the range.</summary>
    public const double NoRoot = double.PositiveInfinity;

    // The form is recognised by its values over all the sizes that an input has in practice.
    private const double FormTolerance = 1e-9;
    private static readonly double[] Probes = [1e-9, 1e-5, 0.003, 0.07, 0.95, 30, 2e3, 1e6];

    // A root this many times the present value may be only the rounding of an R0 that tends to 1, and one this near to
    // an end of the range may be on either side of it. The search decides those.
    private const double MaxRatio = 1e9;
    private const double EdgeMargin = 1e-9;

    /// <summary>Null if R0 does not have that form in this input.</summary>
    public static Guarded? Of(Guarded r0, Expr input, ModelInput range)
    {
        var value = r0.Values[0];
        var moving = ExprGraph.Dependents([value], input.Equals);
        Expr[] powers = [value, value.Op == Op.Sqrt ? value[0] : value * value];
        if (moving.Any(node => Switches.Decider(node) is not null)
            || Array.Find(powers, candidate => HasForm(candidate, input)) is not { } power)
        {
            return null;
        }

        var gap = power - 1;
        var slope = gap.Derivative(input);
        Expr At(Expr formula, Expr point) => formula.Substitute(new Dictionary<Expr, Expr> { [input] = point });

        // One step of Newton's method then removes the rounding.
        var landing = input - (gap * slope / ((slope * slope) - (0.5 * gap * slope.Derivative(input))));
        var root = At(input - (gap / slope), landing);
        var isRoot = At(r0.Holds & (Expr.Abs(value - 1) <= ThresholdSearch.Rounding), root);
        var margin = EdgeMargin * (Expr.Abs(input) + Expr.Abs(landing));
        var isInside = (landing > range.Minimum + margin) & (landing < range.Maximum - margin);
        var isOutside = (landing < range.Minimum - margin) | (landing > range.Maximum + margin);

        // The form was not tried on negative values, so a range that has them may hold another root.
        var isSettled = (isInside & isRoot & (landing > 0)) | (range.Minimum >= 0 ? isOutside : 0);
        var isPlain = (input > 0) & (input <= range.Maximum) & (Expr.Abs(landing) < MaxRatio * input);
        return new Guarded([Expr.If(isInside, root, NoRoot)], r0.Holds & isPlain & isSettled);
    }

    /// <summary>
    /// Whether a formula equals the one such fraction that has its value and two derivatives at a point.
    /// </summary>
    private static bool HasForm(Expr formula, Expr input)
    {
        var variables = ExprGraph.Variables(formula, input).Index()
            .ToDictionary(
                variable => variable.Item, variable => Arbitrary.SmallShare * Arbitrary.Share(variable.Index));
        var centre = variables[input];
        var slope = formula.Derivative(input);
        var known = ExprGraph.Evaluate([formula, slope, slope.Derivative(input)], variable => variables[variable]);
        return known[1] != 0 && Array.TrueForAll(Probes, probe =>
        {
            variables[input] = probe;
            var actual = ExprGraph.Evaluate([formula], variable => variables[variable])[0];
            var rise = known[1] / ((1 / (probe - centre)) - (0.5 * known[2] / known[1]));
            return Math.Abs(known[0] + rise - actual) <= FormTolerance * (Math.Abs(known[0]) + Math.Abs(rise));
        });
    }
}
