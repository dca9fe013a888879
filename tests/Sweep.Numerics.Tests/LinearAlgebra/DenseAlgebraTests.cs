using MathNet.Numerics.LinearAlgebra;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Numerics.Tests.LinearAlgebra;

public class DenseAlgebraTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(13)]
    public void Lu_solves_a_system_and_its_transpose(int n)
    {
        var matrix = Matrix<double>.Build.Random(n, n, seed: n);
        var x = Vector<double>.Build.Random(n, seed: 0);
        var (factors, pivots) = (matrix.ToRowMajorArray(), new int[n]);
        var (direct, transposed) = ((matrix * x).ToArray(), (x * matrix).ToArray());

        Assert.True(Lu.Factor(factors, n, pivots));
        Lu.Solve(factors, n, pivots, direct);
        Lu.SolveTransposed(factors, n, pivots, transposed);

        Assert.All(x.Concat(x).Zip(direct.Concat(transposed)), pair => Near.Absolute(pair.First, pair.Second, 1e-11));
    }

    [Fact]
    public void Lu_refuses_a_singular_matrix() => Assert.False(Lu.Factor([1, 2, 2, 4], 2, new int[2]));

    [Theory]
    [InlineData(new double[] { 0, 2, 0, 0, 0, 4, 1, 0, 0 }, 2)]
    [InlineData(new double[] { 3, 5, 0, 0, 3, 0, 0, 0, 1 }, 3)]
    [InlineData(new double[] { 0, 1, 0, 0, 0, 1, 0, 0, 0 }, 0)]
    [InlineData(new double[] { 3, -4, 0, 4, 3, 0, 0, 0, 1 }, 5)]
    [InlineData(new double[] { 0, 1e12, 1e12, 2e-12, 0, 0, 2e-12, 0, 0 }, 2)]
    public void The_radius_of_a_cyclic_reducible_or_signed_matrix_is_exact(double[] matrix, double radius) =>
        Near.Relative(radius, new SpectralRadius(3).Of(matrix), 1e-13);
}
