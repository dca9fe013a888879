using Sweep.Analysis.Bifurcations;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Bifurcations;

/// <summary>A bifurcation diagram in plain sentences.</summary>
internal static class BifurcationFindings
{
    public static IEnumerable<Finding> Of(BifurcationDiagram diagram) =>
    [
        .. Sentences(diagram).Select(sentence => new Finding(sentence)),
        .. diagram.Notes.Select(note => new Finding(note, IsWarning: !diagram.IsComplete)),
    ];

    /// <summary>
    /// Whether the cycles of a Hopf point are born "stable" or "unstable"; null if that is not known.
    /// </summary>
    public static string? Cycles(BifurcationPoint point) =>
        point.AreCyclesStable switch { true => "stable", false => "unstable", null => null };

    private static IEnumerable<string> Sentences(BifurcationDiagram diagram)
    {
        var name = diagram.Parameter;
        if (diagram.Threshold is { } threshold)
        {
            yield return $"R0 = 1 at {name} = {Wording.Input(threshold)}.{Direction(diagram)}";
        }

        if (diagram.CriticalR0 is { } critical)
        {
            yield return critical < 1
                ? "Bringing R0 below 1 is not enough: endemic equilibria exist down to R0c = "
                    + $"{Wording.NearOne(critical)}."
                : $"No endemic equilibrium was found below R0 = 1 as {name} moves, so R0c = 1.";
        }

        foreach (var point in diagram.Points.Where(point => point.Kind != BifurcationKind.Transcritical))
        {
            var place = $"{name} = {Wording.Input(point.Equilibrium.Parameter)}, "
                + $"where R0 = {Wording.NearOne(point.Equilibrium.R0)}";
            yield return point.Period is { } period
                ? $"There is a Hopf point at {place}: oscillations with a period of {Wording.Number(period)} begin "
                    + $"or end there.{Criticality(point)}"
                : $"The endemic branch folds back at {place} and the prevalence is "
                    + $"{Wording.Number(point.Equilibrium.Prevalence)}.";
        }

        if (diagram.R0 is { } present)
        {
            var within = present < 1 && present >= diagram.CriticalR0 ? ", which lies between R0c and 1" : "";
            yield return $"At the present {name} = {Wording.Input(diagram.Value)}, "
                + $"R0 is {Wording.NearOne(present)}{within}.";
        }
    }

    private static string Criticality(BifurcationPoint point) => point switch
    {
        { LyapunovCoefficient: { } value, AreCyclesStable: true } =>
            $" The cycles are born stable (supercritical; first Lyapunov coefficient {Wording.Number(value)}).",
        { LyapunovCoefficient: { } value, AreCyclesStable: false } =>
            $" The cycles are born unstable (subcritical; first Lyapunov coefficient {Wording.Number(value)}).",
        { LyapunovCoefficient: not null } =>
            " The first Lyapunov coefficient is zero to rounding, so it does not tell whether the cycles are stable.",
        _ => "",
    };

    private static string Direction(BifurcationDiagram diagram)
    {
        var coefficients = diagram is { A: { } a, B: { } b }
            ? $" (a = {Wording.Number(a)}, b = {Wording.Number(b)})"
            : "";
        return diagram.Direction switch
        {
            BifurcationDirection.Forward =>
                $" The bifurcation there is forward{coefficients}: the endemic branch leaves towards R0 above 1.",
            BifurcationDirection.Backward =>
                $" The bifurcation there is backward{coefficients}: the endemic branch leaves towards R0 below 1.",
            _ => "",
        };
    }
}
