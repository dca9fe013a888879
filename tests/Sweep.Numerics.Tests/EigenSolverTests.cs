using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Numerics.Tests;

public class EigenSolverTests
{
    [Fact]
    public void A_matrix_of_low_rank_converges_though_most_eigenvalues_are_rounding()
    {
        double[,] blocks = { { 1, 1e-6 }, { 1e-2, 1 } };
        double[] matrix = [.. Enumerable.Range(0, 48 * 48).Select(at => blocks[at / 48 / 24, at % 48 / 24])];
        var eigenvalues = new System.Numerics.Complex[48];
        Assert.True(new EigenSolver(48).Solve(matrix, 48, eigenvalues));
        Near.Relative(24 * (1 + 1e-4), eigenvalues[0].Real, 1e-13);
        Near.Relative(24 * (1 - 1e-4), eigenvalues[1].Real, 1e-13);
    }

    [Fact]
    public void Agrees_with_MathNet_whatever_the_units_of_the_states()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 300; trial++)
        {
            var n = trial == 0 ? 64 : random.Next(1, 12);
            var plain = Matrix<double>.Build.Dense(
                n, n, (i, j) => i == j || random.Next(3) > 0 ? random.NextDouble() - 0.5 : 0);
            var units = Enumerable.Range(0, n).Select(_ => Math.Pow(10, random.Next(-9, 9))).ToArray();
            var found = Eigenvalues(plain.MapIndexed((i, j, value) => value * units[i] / units[j]).ToRowMajorArray(), n);

            Assert.All(plain.Evd().EigenValues, expected =>
                Near.Absolute(0, found.Min(value => (value - expected).Magnitude), 1e-10));
            Assert.Equal(found.OrderByDescending(value => value.Real), found);
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(8)]
    public void A_cycle_has_the_roots_of_unity(int n)
    {
        var found = Eigenvalues([.. Enumerable.Range(0, n * n).Select(at => ((at / n) + 1) % n == at % n ? 1.0 : 0)], n);

        Assert.All(Enumerable.Range(0, n), k =>
            Near.Absolute(
                0,
                found.Min(value => (value - Complex.FromPolarCoordinates(1, 2 * Math.PI * k / n)).Magnitude),
                1e-13));
    }

    [Fact]
    public void A_chain_of_equal_stages_gives_their_rate_exactly() =>
        Assert.All(Eigenvalues([-0.3, 0, 0, 0.3, -0.3, 0, 0, 0.3, -0.3], 3), value => Assert.Equal(-0.3, value));

    [Fact]
    public void A_matrix_that_is_not_finite_is_refused() =>
        Assert.False(new EigenSolver(2).Solve([1, double.NaN, 1, 1], 2, new Complex[2]));

    private static Complex[] Eigenvalues(double[] matrix, int n)
    {
        var eigenvalues = new Complex[n];
        Assert.True(new EigenSolver(n).Solve(matrix, n, eigenvalues));
        return eigenvalues;
    }
}
