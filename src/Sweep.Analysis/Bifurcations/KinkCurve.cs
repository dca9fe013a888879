using Sweep.Analysis.Branches;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// The equilibria on a kink of the rates, such as a full clinic. They are folds as long as det J has opposite signs on
/// its two sides, since the branch then turns back there.
/// </summary>
internal sealed class KinkCurve(PlaneEquations plane, bool[] absent, Expr margin) : IBifurcationCurve
{
    // The relative distance at which each side's Jacobian is taken, which is just above the error of a point.
    private const double Offset = 1e-12;

    private readonly Expr[] formulas = [margin, .. Calculus.Jacobian([margin], plane.Equations.System.Coordinates)[0]];

    public PlaneCurveKind Kind => PlaneCurveKind.Fold;

    public bool IsSmooth => false;

    public IEnumerable<(CodimensionTwoKind Kind, Func<double[], double> Test)> Tests => [];

    public void ReferTo(double[] point)
    {
        // A kink is where it is, whatever came before.
    }

    public double Validity(double[] point) => IsPositiveBeside(point, -1) != IsPositiveBeside(point, 1) ? 1 : -1;

    public bool Linearize(
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> normal,
        ReadOnlySpan<double> scale,
        Span<double> correction,
        Span<double> tangent)
    {
        // The two sides' equations differ by a multiple of the margin, so together with it either gives the same step.
        plane.Equations.Evaluate(point);
        var values = plane.Evaluate(formulas, [.. point]);
        return plane.Solve(absent, values.AsSpan(1), values[0], normal, scale, correction, tangent);
    }

    private bool IsPositiveBeside(double[] point, double side)
    {
        var gradient = plane.Evaluate(formulas, point)[1..];
        plane.Equations.Evaluate(
            [.. point.Zip(gradient, (value, slope) => value + (side * Offset * Math.Abs(value) * Math.Sign(slope)))]);
        return new Pencil(plane.Equations, absent, 0).HasPositiveDeterminant;
    }
}
