using Sweep.Analysis;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Analyses;

/// <summary>An analysis in plain sentences.</summary>
internal static class AnalysisFindings
{
    /// <summary>
    /// The relative rounding error of terms that cancel. An elasticity or a real part this small counts as zero.
    /// </summary>
    public const double Rounding = 1e-12;

    /// <summary>A threshold pasted back with the ten digits that were printed gives an R0 this near to 1.</summary>
    private const double AtThreshold = 1e-10;

    public static IEnumerable<Finding> Of(ModelAnalysis analysis) =>
    [
        analysis.R0 is { } r0
            ? new Finding((analysis.Model.Period is null ? "R0" : "The periodic R0") + Threshold(r0))
            : new Finding($"R0 is undefined: {analysis.R0UndefinedReason?.TrimEnd('.')}.", IsWarning: true),
        .. Sentences(analysis).Concat(analysis.Notes).Select(sentence => new Finding(sentence)),
        .. Finding.OfInference(analysis.Model),
        .. Finding.OfWarnings(analysis.Warnings),
    ];

    /// <summary>"disease-free", "endemic" or, among several of a kind, "endemic 2".</summary>
    public static string NameOf(ModelAnalysis analysis, Equilibrium equilibrium)
    {
        var kind = equilibrium.Kind switch
        {
            EquilibriumKind.DiseaseFree => "disease-free",
            EquilibriumKind.Endemic => "endemic",
            _ => "equilibrium",
        };
        var alike = analysis.Equilibria.Where(other => other.Kind == equilibrium.Kind).ToList();
        return alike.Count == 1 ? kind : $"{kind} {alike.IndexOf(equilibrium) + 1}";
    }

    public static string StabilityOf(Equilibrium equilibrium) =>
        equilibrium.Stability?.ToString().ToLowerInvariant() ?? "of unknown stability";

    private static string Threshold(double r0) => $" is {Wording.NearOne(r0)}" + r0 switch
    {
        > 1 + AtThreshold => ", above 1: a few cases in an uninfected population grow into an outbreak.",
        < 1 - AtThreshold => ", below 1: a few cases in an uninfected population die out.",
        _ => ": the model is at its threshold.",
    };

    private static IEnumerable<string> Sentences(ModelAnalysis analysis)
    {
        if (analysis is { R0: > 0 and var r0, R0Parts.Count: > 1 })
        {
            var parts = Grouped.Totals(analysis.R0Parts)
                .OrderByDescending(part => part.Value)
                .Select(part => $"{Wording.Percent(part.Value / r0)} from {part.Name}");
            yield return $"The shares of R0 from the infectious states are {Wording.List(parts, 5)}.";
        }

        var strongest = EffectRow.Of(analysis).Where(row => row.MovesR0).Take(3).ToList();
        if (strongest.Count > 0)
        {
            var changes = strongest.Select(effect =>
                $"{(effect.Elasticity > 0 ? "+" : "")}{Wording.Number(effect.Elasticity ?? 0, 3)}% for {effect.Name}");
            yield return $"R0 is most sensitive to {Wording.List(strongest.Select(effect => effect.Name))}. "
                + $"Raising one of them by 1% changes R0 by about {Wording.List(changes)}.";
        }

        if (analysis.Model.Period is not null)
        {
            yield break;
        }

        if (analysis.Equilibria.FirstOrDefault(one => one.Kind == EquilibriumKind.DiseaseFree) is { } diseaseFree)
        {
            yield return $"The disease-free state is {StabilityOf(diseaseFree)}.";
        }

        var others = analysis.Equilibria.Where(equilibrium => equilibrium.Kind != EquilibriumKind.DiseaseFree).ToList();
        var kind = analysis.Model.States.Any(state => state.IsInfected) ? "endemic " : "";
        string Describe(Equilibrium one) =>
            StabilityOf(one)
                + (kind == "" ? "" : $" with {Captions.Prevalence(analysis.Model)} = {Wording.Number(one.Prevalence)}");
        yield return others.Count switch
        {
            0 => $"No {kind}equilibrium was found.",
            1 => $"One {kind}equilibrium was found. It is {Describe(others[0])}.",
            _ =>
                $"{others.Count} {kind}equilibria were found: "
                    + $"{Wording.List(others.Select(one => "one " + Describe(one)))}.",
        };
        if (analysis.R0 < 1 && others.Exists(equilibrium => equilibrium.Stability == Stability.Stable))
        {
            yield return "A large enough outbreak can therefore persist although R0 is below 1.";
        }
    }
}
