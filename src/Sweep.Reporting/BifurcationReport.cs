using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Checks;
using Sweep.Reporting.Bifurcations;
using Sweep.Reporting.Equations;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting;

/// <summary>The report of <c>sweep bifurcate</c>.</summary>
public static class BifurcationReport
{
    /// <summary>Writes <c>report.html</c>, and each figure as PNG and SVG in <c>figures</c>.</summary>
    /// <param name="diagram">What to report.</param>
    /// <param name="folder">Where to write; it is made if it does not exist.</param>
    /// <param name="command">How to repeat the work, which the page shows as it is.</param>
    /// <returns>The path of the page.</returns>
    public static string Write(BifurcationDiagram diagram, string folder, string command)
    {
        var given = ModelSections.Given(diagram.Set);
        var range = ModelSections.Move(given, diagram.Parameter, diagram.From, diagram.To);
        var page = new Page(
            "Bifurcation diagram",
            diagram.Model.Name,
            $"The equilibria and their stability as {Captions.Input(diagram.Model, diagram.Parameter)} moves "
                + $"from {range}.",
            [
                .. BifurcationFindings.Of(diagram),
                .. Finding.OfInference(diagram.Model),
                .. Finding.OfWarnings(ModelChecks.Warnings(diagram.Model, diagram.Set)),
            ],
            [.. BifurcationFigures.Of(diagram)],
            [.. Points(diagram), .. ModelSections.Of(diagram.Model, given, command)]);
        return PageWriter.Write(page, folder);
    }

    private static Section[] Points(BifurcationDiagram diagram)
    {
        if (diagram.Points.Count == 0)
        {
            return [];
        }

        var points = new Table<BifurcationPoint>(diagram.Points)
            .Text("Kind", point => BifurcationFigures.NameOf(point.Kind))
            .Number(diagram.Parameter, point => Wording.Number(point.Equilibrium.Parameter, 8))
            .Number("R0", point => Wording.Number(point.Equilibrium.R0, 8))
            .Number("Prevalence", point => Wording.Input(point.Equilibrium.Prevalence))
            .Number("Period", point => point.Period is { } period ? Wording.Input(period) : "")
            .Number("First Lyapunov coefficient", point =>
                point.LyapunovCoefficient is { } value ? Wording.Input(value) : "")
            .Text("Cycles", point => BifurcationFindings.Cycles(point) ?? "");
        var rows = Grouped.IfMany([.. diagram.Points[0].Equilibrium.State.Keys], name => name);
        var states = new Table<Grouped<string>>(rows).Text("State", row => row.TotalName);
        foreach (var point in diagram.Points)
        {
            states.Number(
                $"{BifurcationFigures.NameOf(point.Kind)} at {Wording.Number(point.Equilibrium.Parameter)}",
                row => Wording.Input(row.Items.Sum(name => point.Equilibrium.State[name])));
        }

        return [new Section("Bifurcations", Html.Join(points.ToHtml(), states.ToHtml()))];
    }
}
