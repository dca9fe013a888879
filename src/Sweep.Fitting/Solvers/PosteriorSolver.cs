using Sweep.Fitting.Definition;
using Sweep.Fitting.Jobs;
using Sweep.Fitting.Posteriors;
using Sweep.Fitting.Profiles;
using Sweep.Fitting.Results;
using Sweep.Models.Text;
using Sweep.Numerics.Sampling;

namespace Sweep.Fitting.Solvers;

/// <summary>
/// The rounds of the posterior. Half the populations are tempered from the prior, which finds wide modes that have no
/// high peak. The others spread out from the points of the profiles, which hold narrow peaks that tempering can miss.
/// </summary>
internal sealed class PosteriorSolver(Rounds rounds, Solution solution)
{
    /// <summary>A population whose evidence is this far below another's has found under 1% of the posterior.</summary>
    private const double NegligibleLogShare = 5;

    private const int MaxSeeds = 256;
    private const int MinDraws = 100;

    private readonly FitDefinition fit = solution.Fit;

    /// <summary>The posterior, if any population has one, and why it has not converged.</summary>
    public (Posterior? Posterior, string? Problem) Solve()
    {
        var areSeeded = Enumerable.Range(0, Population.Count).Select(index => index >= Population.Count / 2).ToArray();
        var all = Enumerable.Range(0, Population.Count).ToList();
        var populations = Run("Sampling", all, Population.Chains, areSeeded);

        // Those that missed the main mode are sampled again, with the kind of start that found it.
        var leader = all.MaxBy(index => EvidenceOf(populations[index]));
        var behind =
            all.FindAll(index => EvidenceOf(populations[index]) < EvidenceOf(populations[leader]) - NegligibleLogShare);
        var leadingWay = all.Exists(index => areSeeded[index] && !behind.Contains(index));
        behind.RemoveAll(index => areSeeded[index] == leadingWay);
        behind.ForEach(index => areSeeded[index] = leadingWay);
        foreach (var (index, population) in behind.Zip(Run("Sampling again", behind, Population.Chains, areSeeded)))
        {
            populations[index] = population;
        }

        var posterior = Pool(populations) is { PopulationsAgree: true } agreed
            ? agreed
            : Pool(Run("Sampling with more chains", all, Population.MaxChains, areSeeded));
        return (posterior, ProblemOf(posterior));
    }

    private static double EvidenceOf(Population? population) => population?.LogEvidence ?? double.NegativeInfinity;

    /// <summary>
    /// Where the data confine an input, its ridges are straight on the scale of the search. A plain coordinate keeps
    /// them so if the prior is uniform on that scale. But an input that spans orders of magnitude trades off in
    /// products, which bend on a linear scale.
    /// </summary>
    private static bool IsPlain(FreeInput input, Profile profile)
    {
        const double MaxWidth = 0.5, MaxRatio = 10;
        var low = profile.Pieces[0].Low.Position;
        var high = profile.Pieces[^1].High.Position;
        var isUniform = input.Prior.Kind == (input.IsLog ? DistributionKind.LogUniform : DistributionKind.Uniform);
        var spansMagnitudes = !input.IsLog && input.From >= 0 && low > 0
            && input.ValueAt(high) > MaxRatio * input.ValueAt(low);
        return isUniform && high - low < MaxWidth && !spansMagnitudes;
    }

    private List<Population?> Run(string stage, List<int> indices, int chains, bool[] areSeeded)
    {
        var points = solution.Plausible.ToList();
        double[] seeds = [.. points.Chunk(1 + (points.Count / MaxSeeds)).SelectMany(chunk => chunk[0].Unit)];
        var flags = fit.Free.Select((input, i) => IsPlain(input, solution.Profiles[i]) ? 1.0 : 0);
        var tasks = indices.ConvertAll(index => (double[])[index, chains, .. flags, .. areSeeded[index] ? seeds : []]);
        return rounds.Run(stage, TaskKind.Population, tasks).ConvertAll(result => Population.Read(result, fit));
    }

    private Posterior? Pool(List<Population?> populations) =>
        populations.Contains(null) ? null : new Posterior(fit, populations!);

    private string? ProblemOf(Posterior? posterior)
    {
        if (posterior is null)
        {
            return "no posterior could be drawn, since the data have a likelihood of zero for nearly all values "
                + "that the priors allow";
        }

        if (!posterior.PopulationsAgree)
        {
            var size = Spelling.Count(Math.Round(posterior.LeastEffectiveSize));
            var error = Note.Rounded(posterior.EvidenceError, 2);
            return $"{Population.Count} independent samples of the posterior disagree, with an effective sample size "
                + $"of {size} and an error of {error} in the log evidence (narrow the priors, or fix an input that "
                + "the data do not determine)";
        }

        return fit.Posterior!.Draws < MinDraws
            ? $"fewer than {MinDraws} draws cannot describe a posterior (raise draws under [posterior])"
            : null;
    }
}
