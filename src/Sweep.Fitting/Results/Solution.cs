using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Posteriors;
using Sweep.Fitting.Profiles;

namespace Sweep.Fitting.Results;

/// <summary>What the rounds of a fit found.</summary>
/// <param name="Fit">The fit.</param>
/// <param name="Best">The best point. Its cost is minus the log-likelihood, or the value that was minimised.</param>
/// <param name="Starts">How many starts were made.</param>
/// <param name="StartsAtBest">How many of them reached the best point's cost.</param>
internal sealed record Solution(FitDefinition Fit, FitPoint Best, int Starts, int StartsAtBest)
{
    /// <summary>Why it has not converged, as clauses; none if it has.</summary>
    public IReadOnlyList<string> Problems { get; init; } = [];

    /// <summary>The local maxima within the intervals' level, best first. Those on one ridge are all here.</summary>
    public IReadOnlyList<FitPoint> Maxima { get; init; } = [];

    /// <summary>One for each of the fit's names; none without a likelihood.</summary>
    public IReadOnlyList<Profile> Profiles { get; init; } = [];

    public Posterior? Posterior { get; init; }

    /// <summary>Every point that is known to lie within the intervals' level.</summary>
    public IEnumerable<FitPoint> Plausible => Maxima.Concat(
        from profile in Profiles
        from trace in profile.Traces
        from point in trace.Points
        where point.Cost < Best.Cost + Trace.Level - Profile.Negligible
        select point.Point);
}
