using System.Numerics;
using Sweep.Analysis.Branches;
using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// The equilibria at which two eigenvalues add up to zero. They are ±iω on a Hopf curve, and turn real where it ends at
/// a Bogdanov–Takens point. Their sum is smooth even there, with the gradient trace(Wᵀ dJ V) for bases V and W of their
/// invariant subspaces.
/// </summary>
internal sealed class HopfCurve(PlaneEquations plane, bool[] absent, double frequency) : IBifurcationCurve
{
    // Inverse iteration with shifts this near the pair, beside the other eigenvalues, gains as many digits each time.
    private const double Nearness = 1e-4;
    private const int Iterations = 3;

    private (Complex First, Complex Second) reference = (new Complex(0, frequency), new Complex(0, -frequency));

    public PlaneCurveKind Kind => PlaneCurveKind.Hopf;

    public bool IsSmooth => plane.Equations.System.IsSmooth;

    public IEnumerable<(CodimensionTwoKind Kind, Func<double[], double> Test)> Tests => [];

    public void ReferTo(double[] point) => reference = Pair(plane.Equations.Eigenvalues(point) ?? []);

    /// <summary>The product of the pair, which is ω².</summary>
    public double Validity(double[] point)
    {
        var (first, second) = Pair(plane.Equations.Eigenvalues(point) ?? []);
        return (first * second).Real;
    }

    public bool Linearize(
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> normal,
        ReadOnlySpan<double> scale,
        Span<double> correction,
        Span<double> tangent)
    {
        var all = plane.Equations.Eigenvalues(point) ?? [];
        var (first, second) = Pair(all);
        var fastest = Enumerable.Range(0, absent.Length).Max(i => Math.Abs(plane.Equations.RateRow(i)[i]))
            + first.Magnitude;
        var gap = all
            .Select(value => Math.Min((value - first).Magnitude, (value - second).Magnitude))
            .Order()
            .Skip(2)
            .FirstOrDefault(fastest);
        Pencil[] pencils =
        [
            new(plane.Equations, absent, first + (Nearness * gap)),
            new(plane.Equations, absent, second + (Nearness * gap)),
        ];
        var right = Basis(pencils, transposed: false);
        var left = Basis(pencils, transposed: true);

        // The bases are not dual, so the trace takes the inverse of the matrix of their products.
        double Overlap(int i, int j) => Pencil.Dot(pencils[0].TimesM(left[i]), right[j]).Real;
        var determinant = (Overlap(0, 0) * Overlap(1, 1)) - (Overlap(0, 1) * Overlap(1, 0));
        var gradient = new double[point.Length];
        foreach (var (i, j) in (ReadOnlySpan<(int, int)>)[(0, 0), (0, 1), (1, 0), (1, 1)])
        {
            var cofactor = i == j ? Overlap(1 - i, 1 - j) : -Overlap(1 - i, 1 - j);
            Lu.SubtractMultiple(
                gradient, -cofactor / determinant, plane.Gradient(point, Pencil.Real(left[i]), Pencil.Real(right[j])));
        }

        return plane.Solve(absent, gradient, (first + second).Real, normal, scale, correction, tangent);
    }

    private static Complex[][] Basis(Pencil[] pencils, bool transposed)
    {
        var weights = Array.ConvertAll(pencils[0].Scales, scale => transposed ? scale : 1 / scale);
        double Inner(Complex[] a, Complex[] b) =>
            weights.Select((weight, i) => a[i].Real * weight * b[i].Real * weight).Sum();
        Complex[] Unit(Complex[] vector)
        {
            var length = Math.Sqrt(Inner(vector, vector));
            return Array.ConvertAll(vector, entry => (Complex)(entry.Real / length));
        }

        Complex[][] basis = [pencils[0].Start(0, transposed), pencils[0].Start(1, transposed)];
        for (var iteration = 0; iteration < Iterations; iteration++)
        {
            basis = Array.ConvertAll(basis, vector =>
                Unit(pencils.Aggregate(vector, (image, pencil) => pencil.Solve(pencil.TimesM(image), transposed))));
            var shared = Inner(basis[0], basis[1]);
            basis[1] = Unit([.. basis[1].Zip(basis[0], (entry, along) => entry - (shared * along))]);
        }

        return basis;
    }

    // Of the conjugate pairs and the pairs of real eigenvalues, the one that is nearest the reference.
    private (Complex First, Complex Second) Pair(Complex[] all)
    {
        var real = Array.FindAll(all, value => value.Imaginary == 0);
        return all.Where(value => value.Imaginary > 0).Select(value => (value, Complex.Conjugate(value)))
            .Concat(real.SelectMany((first, k) => real.Skip(k + 1).Select(second => (first, second))))
            .DefaultIfEmpty((Complex.NaN, Complex.NaN))
            .MinBy(pair => (pair.Item1 - reference.First).Magnitude + (pair.Item2 - reference.Second).Magnitude);
    }
}
