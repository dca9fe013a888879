using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Numerics.MonteCarlo;
using Sweep.Numerics.Sampling;

namespace Sweep.Fitting.Posteriors;

/// <summary>One independent sample of the posterior.</summary>
/// <param name="LogEvidence">Its estimate of the log marginal likelihood.</param>
/// <param name="Columns">The draws of each free input, then of each output, and last their log-likelihoods.</param>
internal sealed record Population(double LogEvidence, double[][] Columns)
{
    /// <summary>So many populations show whether they agree, and keep as many processors busy.</summary>
    public const int Count = 8;

    /// <summary>The chains of a population at the first try, and at the second if those disagreed.</summary>
    public const int Chains = 64, MaxChains = 256;

    /// <summary>
    /// Together they make at least so many draws, which show how well they agree and are then thinned.
    /// </summary>
    private const int MinDraws = 16_000;

    /// <summary>How often the populations' draws are halved to leave those that were asked for.</summary>
    public static int Halvings(PosteriorPlan plan) =>
        Enumerable.Range(0, 32).First(halvings => plan.Draws << halvings >= MinDraws);

    public static int Size(PosteriorPlan plan) => ((plan.Draws << Halvings(plan)) + Count - 1) / Count;

    /// <summary>Null if it finds no good point.</summary>
    /// <param name="evaluator">The fit.</param>
    /// <param name="index">Which population it is.</param>
    /// <param name="chains">Its number of chains.</param>
    /// <param name="scale">Its coordinates.</param>
    /// <param name="seeds">Points of the unit cube to spread out from. With none it starts from the prior.</param>
    public static Population? Sample(FitEvaluator evaluator, long index, int chains, PriorScale scale, double[] seeds)
    {
        var fit = evaluator.Fit;
        var priors = new Priors(evaluator.Compiled, scale);
        double[] room = [];
        void LogLikelihoods(ReadOnlySpan<double> points, Span<double> results)
        {
            if (room.Length < points.Length)
            {
                room = new double[points.Length];
            }

            priors.ValuesAt(points, room);
            evaluator.Likelihood.Costs(room.AsSpan(0, points.Length), results);
            foreach (ref var result in results)
            {
                result = -result;
            }
        }

        var size = fit.Free.Count;
        var count = Size(fit.Posterior!);
        var random = new RandomStream(Hashing.Bits(Hashing.Key(fit.Posterior!.Seed, "posterior"), (ulong)index));

        // Draws that are about to be thinned need not be as far apart.
        var spacing = Halvings(fit.Posterior) > 0 ? 0.5 : 1;
        var sampler = new PosteriorSampler(LogLikelihoods, scale, chains, random) { Spacing = spacing };
        var sample = seeds.Length == 0
            ? sampler.FromPrior(count)
            : sampler.FromPoints(
                priors.CoordinatesAt(SeedCloud.Around(evaluator, seeds, sampler.FirstPointCount, random)), count);
        if (sample is not var (draws, logEvidence))
        {
            return null;
        }

        var values = new double[count * size];
        priors.ValuesAt(draws.Points[..values.Length], values);
        var inputs = Enumerable.Range(0, size)
            .Select(input => Enumerable.Range(0, count).Select(i => values[(i * size) + input]).ToArray());
        var outputs = fit.Outputs.Select(output => evaluator.Evaluate(output, values));
        return new Population(logEvidence, [.. inputs, .. outputs, [.. draws.LogLikelihoods[..count]]]);
    }

    public static Population? Read(double[] numbers, FitDefinition fit) =>
        numbers is [var logEvidence, .. var draws] ? new(logEvidence, [.. draws.Chunk(Size(fit.Posterior!))]) : null;

    public double[] ToNumbers() => [LogEvidence, .. Columns.SelectMany(column => column)];
}
