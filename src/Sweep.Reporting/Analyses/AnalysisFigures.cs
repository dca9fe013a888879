using Sweep.Analysis;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Analyses;

/// <summary>Elasticities, the parts of R0, and eigenvalues in the complex plane.</summary>
internal static class AnalysisFigures
{
    private const int MaxBars = 24;
    private const int MaxEquilibria = 9;

    private static readonly Marker Decaying = Markers.Disc(Theme.Sky);
    private static readonly Marker Growing = Markers.Diamond(Theme.Vermilion);
    private static readonly Marker Neutral = Markers.Square(Theme.White);

    public static IEnumerable<Figure> Of(ModelAnalysis analysis)
    {
        var elasticities = EffectRow.Of(analysis)
            .Where(effect => effect.MovesR0)
            .Select(effect => (effect.Name, effect.Elasticity ?? 0))
            .ToList();
        if (elasticities.Count > 0)
        {
            yield return new Figure(
                "elasticities",
                "The percentage by which R0 changes when a parameter rises by 1%. "
                    + "Parameters that do not move R0 are left out.",
                () => Bars(analysis, "Elasticities of R0", "elasticity", elasticities));
        }

        var equilibria = analysis.Equilibria
            .Where(equilibrium => equilibrium.Eigenvalues.Count > 0)
            .Take(MaxEquilibria)
            .ToList();
        if (equilibria.Count > 0)
        {
            yield return new Figure(
                "eigenvalues",
                "An equilibrium is stable when every eigenvalue of its Jacobian lies left of the dashed line. "
                    + "A zero eigenvalue that comes from a conserved total is ignored.",
                () => Eigenvalues(analysis, equilibria));
        }

        if (analysis.R0Parts.Count > 1)
        {
            var parts = Grouped.Totals(analysis.R0Parts).OrderByDescending(part => part.Value);
            yield return new Figure(
                "R0-parts",
                "The new infections that one case causes while in each state. They add up to R0.",
                () => Bars(analysis, "R0 by infectious state", "part of R0", [.. parts]));
        }
    }

    private static Chart Bars(
        ModelAnalysis analysis, string title, string label, List<(string Name, double Value)> values)
    {
        var rows = values
            .Take(MaxBars)
            .Select(row =>
                new BarRow(row.Name, [new Bar(row.Value, BarChart.BySign(row.Value), Wording.Number(row.Value, 3))]));
        var part = values.Count > MaxBars ? $"; the largest {MaxBars} of {Wording.Count(values.Count)}" : "";
        return BarChart.Of(title, label, [.. rows]) with
        {
            Notes = [$"{analysis.Model.Name}, R0 = {Wording.NearOne(analysis.R0 ?? double.NaN)}{part}"],
        };
    }

    private static Chart Eigenvalues(ModelAnalysis analysis, List<Equilibrium> equilibria)
    {
        var plots = equilibria.ConvertAll(equilibrium =>
        {
            var reach = equilibrium.Eigenvalues.Max(value => value.Magnitude);
            var (min, max) = NumberScale.Extent(equilibrium.Eigenvalues.Select(value => value.Real).Append(0));
            var margin = 0.1 * (max > min ? max - min : reach);
            var height = 1.3 * equilibrium.Eigenvalues.Max(value => Math.Abs(value.Imaginary)) is > 0 and var spread
                ? spread
                : reach / 2;
            var across = new ChartAxis("real part", new NumberScale(min - margin, max + margin));
            return new Plot(across, new ChartAxis("imaginary part", new NumberScale(-height, height)), panel =>
            {
                panel.Vertical(0, Theme.Reference);
                foreach (var value in equilibrium.Eigenvalues.Reverse())
                {
                    panel.Mark(value.Real, value.Imaginary, MarkerOf(value.Real, reach));
                }
            })
            {
                Heading =
                [
                    $"{AnalysisFindings.NameOf(analysis, equilibrium)}: {AnalysisFindings.StabilityOf(equilibrium)}",
                ],
            };
        });
        return new Chart("Eigenvalues at each equilibrium", plots)
        {
            Notes =
            [
                analysis.Model.Name
                    + (analysis.Equilibria.Count > MaxEquilibria ? $"; the first {MaxEquilibria} equilibria" : ""),
            ],
            Legend =
            [
                LegendEntry.Symbol("decays", Decaying),
                LegendEntry.Symbol("zero real part", Neutral),
                LegendEntry.Symbol("grows", Growing),
            ],
        };
    }

    private static Marker MarkerOf(double real, double reach) =>
        Math.Abs(real) <= AnalysisFindings.Rounding * reach ? Neutral : real < 0 ? Decaying : Growing;
}
