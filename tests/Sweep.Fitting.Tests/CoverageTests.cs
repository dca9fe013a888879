using MathNet.Numerics.Distributions;
using Xunit.Abstractions;
using static Sweep.Fitting.Tests.Outbreak;

namespace Sweep.Fitting.Tests;

/// <summary>A test that takes too long for every build, and runs only if SWEEP_SLOW_TESTS is set.</summary>
public sealed class SlowFactAttribute : FactAttribute
{
    public SlowFactAttribute() =>
        Skip = Environment.GetEnvironmentVariable("SWEEP_SLOW_TESTS") is null
            ? "Set SWEEP_SLOW_TESTS to run it."
            : null;
}

public sealed class CoverageTests(ITestOutputHelper output)
{
    /// <summary>With 200, chance alone would often take one of five true coverages of 93% below 90%.</summary>
    private const int DataSets = 600;

    private const int Days = 60;
    private const double Beta = 0.5, Gamma = 0.2, Size = 20;

    [SlowFact]
    public void The_intervals_cover_the_truth_in_90_to_99_percent_of_simulated_outbreaks()
    {
        var truths = new Dictionary<string, double>
        {
            ["beta"] = Beta,
            ["gamma"] = Gamma,
            ["I(0)"] = 5,
            ["k"] = Size,
            ["R0"] = Beta / Gamma,
        };
        var random = new Random(1);
        var means = DailyCases();
        var results = Enumerable.Range(0, DataSets).Select(_ =>
        {
            var counts = means.Select(mean =>
                (double)Poisson.Sample(random, MathNet.Numerics.Distributions.Gamma.Sample(random, Size, Size / mean)));
            return Of(Sir, Table(counts), """
                observe.y = 'negbin(increase(C), k)'
                outputs.R0 = 'R0'
                [fit]
                beta = { from = 0.01, to = 5, scale = 'log' }
                gamma = { from = 0.01, to = 5, scale = 'log' }
                'I(0)' = { from = 0.01, to = 1000, scale = 'log' }
                k = { from = 0.1, to = 1e4, scale = 'log' }
                """).Solve();
        }).ToList();

        var covered = truths.ToDictionary(truth => truth.Key, truth => results.Count(result =>
            result.Estimates[truth.Key].Pieces.Any(piece => piece.Low <= truth.Value && truth.Value <= piece.High)));
        output.WriteLine($"Covered, of {DataSets}: {string.Join(", ", covered)}");
        output.WriteLine($"With a warning: {results.Count(result => result.Remarks.Any(note => note.IsWarning))}");

        // A fit that says it has not converged gives no wrong number, but it must be rare.
        Assert.InRange(results.Count(result => !result.IsConverged), 0, DataSets / 100);
        Assert.All(covered.Values, count => Assert.InRange(count, 0.90 * DataSets, 0.99 * DataSets));
    }

    /// <summary>The SIR model's daily infections, by an integrator that is not Sweep's.</summary>
    private static double[] DailyCases()
    {
        const int StepsPerDay = 100;
        var vectors = MathNet.Numerics.LinearAlgebra.Vector<double>.Build;
        var states = MathNet.Numerics.OdeSolvers.RungeKutta.FourthOrder(
            vectors.Dense([9995, 5]),
            0,
            Days,
            (Days * StepsPerDay) + 1,
            (_, x) => vectors.Dense([-Beta * x[0] * x[1] / 1e4, (Beta * x[0] * x[1] / 1e4) - (Gamma * x[1])]));
        return [.. Enumerable.Range(0, Days)
            .Select(day => states[day * StepsPerDay][0] - states[(day + 1) * StepsPerDay][0])];
    }
}
