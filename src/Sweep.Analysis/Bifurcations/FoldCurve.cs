using System.Numerics;
using Sweep.Analysis.Branches;
using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// The equilibria at which det J = 0. By Jacobi's formula d(det J) = det J · trace(J⁻¹ dJ), so Newton's method needs
/// neither the determinant itself, which would overflow, nor a choice among eigenvalues.
/// </summary>
internal sealed class FoldCurve(PlaneEquations plane, bool[] absent) : IBifurcationCurve
{
    // The null vectors of the points that have been tested since the reference was set. Both tests need them.
    private readonly Dictionary<double[], (double[] Left, double[] Right)> nullVectors = [];
    private (double[] Left, double[] Right)? reference;

    public PlaneCurveKind Kind => PlaneCurveKind.Fold;

    public bool IsSmooth => plane.Equations.System.IsSmooth;

    public IEnumerable<(CodimensionTwoKind Kind, Func<double[], double> Test)> Tests =>
    [
        // The branch is a parabola at a fold, and at a cusp its curvature is gone.
        (CodimensionTwoKind.Cusp, Curvature),

        // The two null vectors are at right angles where the zero eigenvalue is double.
        (CodimensionTwoKind.BogdanovTakens, Overlap),
    ];

    public void ReferTo(double[] point)
    {
        reference = NullVectors(point);
        nullVectors.Clear();
        nullVectors[point] = reference.Value;
    }

    public bool Linearize(
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> normal,
        ReadOnlySpan<double> scale,
        Span<double> correction,
        Span<double> tangent)
    {
        plane.Equations.Evaluate(point);
        var jacobian = new Pencil(plane.Equations, absent, 0);
        var gradient = new double[point.Length];
        for (var i = 0; i < absent.Length; i++)
        {
            var unit = new Complex[absent.Length];
            unit[i] = 1;
            if (!absent[i])
            {
                Lu.SubtractMultiple(
                    gradient, -1, plane.Gradient(point, Pencil.Real(unit), Pencil.Real(jacobian.Solve(unit))));
            }
        }

        return plane.Solve(absent, gradient, 1, normal, scale, correction, tangent) == jacobian.HasPositiveDeterminant;
    }

    private double Curvature(double[] point)
    {
        var (left, right) = NullVectors(point);
        return Lu.Dot(right, plane.Gradient(point, left, right));
    }

    private double Overlap(double[] point)
    {
        var (left, right) = NullVectors(point);
        return plane.Equations.System.FreeStates().Sum(i => left[i] * right[i]);
    }

    private (double[] Left, double[] Right) NullVectors(double[] point)
    {
        if (!nullVectors.TryGetValue(point, out var vectors))
        {
            vectors = FindNullVectors(point);
            nullVectors[point] = vectors;
        }

        return vectors;
    }

    private (double[] Left, double[] Right) FindNullVectors(double[] point)
    {
        plane.Equations.Evaluate(point);
        var jacobian = new Pencil(plane.Equations, absent, 0);
        double[] Aligned(bool transposed, double[]? model)
        {
            var vector = Pencil.Real(jacobian.NullVector(transposed));
            double Weight(int i) => transposed
                ? Lu.Dot(jacobian.Scales, [.. plane.Equations.Row(i).ToArray().Select(Math.Abs)])
                : 1 / jacobian.Scales[i];
            var agreement = model?.Select((entry, i) => entry * vector[i] * Weight(i) * Weight(i)).Sum() ?? 1;
            Lu.Scale(vector, agreement < 0 ? -1 : 1);
            return vector;
        }

        return (Aligned(transposed: true, reference?.Left), Aligned(transposed: false, reference?.Right));
    }
}
