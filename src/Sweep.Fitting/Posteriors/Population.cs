using Sweep.Numerics.Functions;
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

    /// <summary>Each population makes at least so many draws, since fewer could not show that they agree.</summary>
    private const int MinDraws = 512;

    public static int Size(PosteriorPlan plan) => Math.Max(MinDraws, (plan.Draws + Count - 1) / Count);

    /// <summary>Null if no draw from the prior had a likelihood above zero.</summary>
    public static Population? Sample(FitEvaluator evaluator, long index, int chains)
    {
        var fit = evaluator.Fit;
        var priors = new Priors(fit.Free);
        void LogLikelihoods(ReadOnlySpan<double> logits, Span<double> results)
        {
            evaluator.Likelihood.Costs(priors.ValuesAt(logits), results);
            foreach (ref var result in results)
            {
                result = -result;
            }
        }

        var size = fit.Free.Count;
        var count = Size(fit.Posterior!);
        var random = new RandomStream(Hashing.Bits(Hashing.Key(fit.Posterior!.Seed, "posterior"), (ulong)index));
        if (new TemperedSampler(LogLikelihoods, size, chains, random).Sample(count) is not var (draws, logEvidence))
        {
            return null;
        }

        var values = priors.ValuesAt(draws.Points[..(count * size)]);
        var inputs = Enumerable.Range(0, size).Select(input => Enumerable.Range(0, count).Select(i => values[(i * size) + input]).ToArray());
        var outputs = fit.Outputs.Select(output => evaluator.Evaluate(output, values));
        return new Population(logEvidence, [.. inputs, .. outputs, [.. draws.LogLikelihoods[..count]]]);
    }

    public static Population? Read(double[] numbers, FitDefinition fit) =>
        numbers is [var logEvidence, .. var draws] ? new(logEvidence, [.. draws.Chunk(Size(fit.Posterior!))]) : null;

    public double[] ToNumbers() => [LogEvidence, .. Columns.SelectMany(column => column)];

    /// <summary>Turns the sampler's coordinates, which are logits of probabilities under the priors, into values.</summary>
    private sealed class Priors(IReadOnlyList<FreeInput> inputs)
    {
        /// <summary>Beyond this logit, one less the tail's probability has lost too many of its digits.</summary>
        private const double FarTail = 20;

        private readonly QuantileFunction[] quantiles = [.. inputs.Select(input => new QuantileFunction(input.Prior))];
        private readonly TruncatedCdf[] exact = [.. inputs.Select(input => new TruncatedCdf(input.Prior))];

        public double[] ValuesAt(ReadOnlySpan<double> logits)
        {
            var size = quantiles.Length;
            var values = new double[logits.Length];
            var column = new double[logits.Length / size];
            for (var input = 0; input < size; input++)
            {
                for (var i = 0; i < column.Length; i++)
                {
                    column[i] = Probability(Math.Clamp(logits[(i * size) + input], -FarTail, FarTail));
                }

                quantiles[input].Apply(column);
                for (var i = 0; i < column.Length; i++)
                {
                    var logit = logits[(i * size) + input];
                    values[(i * size) + input] = Math.Abs(logit) <= FarTail
                        ? column[i]
                        : exact[input].Quantile(new Tails(Probability(logit), Probability(-logit)));
                }
            }

            return values;
        }

        private static double Probability(double logit) => 1 / (1 + Elementary.Exp(-logit));
    }
}
