using Sweep.Fitting.Evaluation;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Numerics.Optimization;
using Sweep.Numerics.Sampling;

namespace Sweep.Fitting.Posteriors;

/// <summary>
/// Points for a population to start from. Profiles run along the likelihood's ridges and have no width across them,
/// so each of their points is moved by what the curvature there allows.
/// </summary>
internal static class SeedCloud
{
    /// <summary>In the unit cube. A longer move along a ridge would leave it where it bends.</summary>
    private const double MaxDeviation = 0.01;

    private const double ShrinkFactor = 0.3;
    private const int MaxShrinks = 20;

    public static double[] Around(FitEvaluator evaluator, double[] seeds, int count, RandomStream random)
    {
        var size = evaluator.Fit.Free.Count;
        var local = new Linearization(evaluator.Likelihood);
        var centers = seeds.Chunk(size).Select(seed =>
        {
            local.Start(seed, isCentral: true);
            return (Seed: seed, local.Cost, Factor: local.FactorWith(1 / (MaxDeviation * MaxDeviation)));
        }).ToList();
        var moves = Enumerable.Range(0, count).Select(_ =>
        {
            var (seed, cost, factor) = centers[random.Index(centers.Count)];
            var offset = Array.ConvertAll(seed, _ => random.Normal());
            Cholesky.SolveUpper(factor, offset);

            // A draw from a normal peak costs half the dimension on average, and seldom twice that.
            return new Move(seed, offset, ceiling: cost + size + 2);
        }).ToList();

        // The curvature misjudges a bend or a kink, and a chain that starts off its peak may never return.
        var doubtful = moves;
        for (var shrinks = 0; shrinks < MaxShrinks && doubtful.Count > 0; shrinks++)
        {
            var costs = evaluator.CostsAt([.. doubtful.SelectMany(move => move.End)]);
            doubtful = [.. doubtful.Where((move, i) => costs[i] > move.Ceiling)];
            doubtful.ForEach(move => move.Share *= ShrinkFactor);
        }

        return [.. moves.SelectMany(move => move.End)];
    }

    private sealed class Move(double[] seed, double[] offset, double ceiling)
    {
        public double Ceiling => ceiling;

        public double Share { get; set; } = 1;

        /// <summary>Where it ends, turned back at the bounds.</summary>
        public IEnumerable<double> End =>
            seed.Zip(offset, (unit, move) => 1 - Math.Abs(1 - Math.Abs(unit + (Share * move))));
    }
}
