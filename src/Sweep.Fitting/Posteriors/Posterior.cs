using Sweep.Fitting.Definition;
using Sweep.Numerics.Functions;
using Sweep.Numerics.MonteCarlo;
using Sweep.Numerics.Statistics;

namespace Sweep.Fitting.Posteriors;

/// <summary>The populations' draws together, and how well the populations agree.</summary>
internal sealed class Posterior
{
    /// <summary>
    /// With this many effective draws, a mean is good to 0.05 standard deviations (Vehtari et al., 2021).
    /// </summary>
    public const double MinEffectiveSize = 400;

    /// <summary>A larger standard error could change the reading of a Bayes factor.</summary>
    public const double MaxEvidenceError = 0.2;

    public Posterior(FitDefinition fit, IReadOnlyList<Population> populations)
    {
        double[][] ByPopulation(Index column) => [.. populations.Select(population => population.Columns[column])];
        double[][] pooled = [.. populations[0].Columns.Select((_, column) => InTurn(ByPopulation(column)))];
        var kept = BalancedThinning.Keep(pooled, Population.Halvings(fit.Posterior!))[..fit.Posterior!.Draws];
        double[] Kept(Index column) => Array.ConvertAll(kept, draw => pooled[column][draw]);

        double[] sizes = [.. fit.Names.Select((_, i) => EffectiveSize(ByPopulation(i)))];
        Summaries = [.. fit.Names.Select((_, i) => new PosteriorSummary(Kept(i), sizes[i]))];
        LogLikelihoods = Kept(^1);
        LeastEffectiveSize = Math.Min(sizes[..fit.Free.Count].Min(), EffectiveSize(ByPopulation(^1)));

        double[] evidences = [.. populations.Select(population => population.LogEvidence)];
        var top = evidences.Max();
        LogEvidence = top + Elementary.Log(evidences.Average(evidence => Elementary.Exp(evidence - top)));
        EvidenceError = Moments.Of(evidences).StandardError;
        BestDraws = [.. populations.Select(population =>
        {
            var best = population.Columns[^1].Index().MaxBy(draw => draw.Item).Index;
            return fit.Free.Select((input, i) => input.UnitOf(population.Columns[i][best])).ToArray();
        })];
    }

    /// <summary>One for each of the fit's names.</summary>
    public IReadOnlyList<PosteriorSummary> Summaries { get; }

    public double[] LogLikelihoods { get; }

    public double LogEvidence { get; }

    /// <summary>The standard error of <see cref="LogEvidence"/>.</summary>
    public double EvidenceError { get; }

    /// <summary>
    /// The least effective size among the inputs and the log-likelihood, over all that the populations drew.
    /// </summary>
    public double LeastEffectiveSize { get; }

    public bool PopulationsAgree => LeastEffectiveSize >= MinEffectiveSize && EvidenceError <= MaxEvidenceError;

    /// <summary>Each population's draw with the highest likelihood, as a point of the unit cube.</summary>
    public IReadOnlyList<double[]> BestDraws { get; }

    /// <summary>The populations' draws, taking turns.</summary>
    private static double[] InTurn(double[][] parts)
    {
        var draws = new double[parts.Length * parts[0].Length];
        for (var draw = 0; draw < draws.Length; draw++)
        {
            draws[draw] = parts[draw % parts.Length][draw / parts.Length];
        }

        return draws;
    }

    /// <summary>
    /// The variance of one draw over that of the pooled mean, which the spread of the populations' means shows.
    /// </summary>
    private static double EffectiveSize(double[][] populations)
    {
        var parts = populations.Select(draws => Array.FindAll(draws, draw => !double.IsNaN(draw)))
            .Where(part => part.Length > 0).ToList();
        if (parts.Count < 2)
        {
            return 0;
        }

        var all = Moments.Of([.. parts.SelectMany(part => part)]);
        var ratio = all.Sd / Moments.Of([.. parts.Select(part => part.Average())]).StandardError;
        return all.Min == all.Max ? all.Count : Math.Min(all.Count, ratio * ratio);
    }
}
