using CsCheck;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Equilibria;

public class HurwitzTestTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public void The_verdict_is_that_of_the_eigenvalues(int n)
    {
        var judge = Compile(n);
        var seen = new HashSet<Stability?>();
        var random = new PCG(1, (ulong)n);
        for (var trial = 0; trial < 300; trial++)
        {
            var entries = Gen.Int[-1_000_000, 1_000_000].Array[n * n].Generate(random, null, out _);
            var damping = trial % 3;
            double[] matrix = [.. entries.Select((entry, at) => (1e-6 * entry) - (at % (n + 1) == 0 ? damping : 0))];
            var verdict = judge(matrix);
            Assert.Equal(Spectrum.Judge(Spectrum.Of(matrix, n)), verdict);
            seen.Add(verdict);
        }

        Assert.Equal([Stability.Stable, Stability.Unstable], seen.Order());
    }

    [Theory]
    [InlineData(0, null)]
    [InlineData(1e-15, null)]
    [InlineData(-1e-15, null)]
    [InlineData(1e-8, Stability.Unstable)]
    [InlineData(-1e-8, Stability.Stable)]
    public void A_pair_within_rounding_of_the_axis_gets_no_verdict(double growth, Stability? expected) =>
        Assert.Equal(expected, Compile(3)([growth, 1, 0, -1, growth, 0, 1, 1, -1]));

    // The linear system whose every entry is an input.
    private static Func<double[], Stability?> Compile(int n)
    {
        var all = Enumerable.Range(0, n);
        string[] entries = [.. all.SelectMany(i => all.Select(j => $"a{i}{j}"))];
        var equations = all.Select(i => $"x{i}' = {string.Join(" + ", all.Select(j => $"a{i}{j}*x{j}"))}");
        var model = Model.Parse(string.Join('\n', equations.Concat(entries.Select(name => $"{name} = 1"))));
        var family = new ModelFamily(model, new Dictionary<string, double>(), entries);
        var system = new SteadyStateSystem(
            family, [.. model.States.Select(s => s.Symbol)], [.. model.States.Select(s => s.Rate)], [], [], []);
        var test = HurwitzTest.For(system);
        var frame = test.CreateFrame();
        return matrix => test.Run(frame, matrix, new double[n]);
    }
}
