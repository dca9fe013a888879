using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Checks;
using Sweep.Reporting.Bifurcations;
using Sweep.Reporting.Equations;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting;

/// <summary>The report of <c>sweep bifurcate --with</c>.</summary>
public static class BifurcationPlaneReport
{
    /// <inheritdoc cref="BifurcationReport.Write"/>
    /// <param name="plane">What to report.</param>
    /// <param name="folder">Where to write; it is made if it does not exist.</param>
    /// <param name="command">How to repeat the work, which the page shows as it is.</param>
    public static string Write(BifurcationPlane plane, string folder, string command)
    {
        var model = plane.Model;
        var given = ModelSections.Given(plane.Set);
        var across = ModelSections.Move(given, plane.Parameter, plane.From, plane.To);
        var up = ModelSections.Move(given, plane.With, plane.WithFrom, plane.WithTo);
        var page = new Page(
            "Two-parameter bifurcation diagram",
            model.Name,
            $"What happens as {Captions.Input(model, plane.Parameter)} moves from {across}, "
                + $"and {Captions.Input(model, plane.With)} from {up}.",
            [
                .. PlaneFindings.Of(plane),
                .. Finding.OfInference(model),
                .. Finding.OfWarnings(ModelChecks.Warnings(model, plane.Set)),
            ],
            [PlaneFigure.Of(plane)],
            [.. Tables(plane), .. ModelSections.Of(model, given, command)]);
        return PageWriter.Write(page, folder);
    }

    private static Section[] Tables(BifurcationPlane plane)
    {
        var points = new Table<CodimensionTwoPoint>(plane.Points)
            .Text("Point", point => PlaneNames.Of(point.Kind))
            .Number(plane.Parameter, point => Wording.Number(point.Location.Parameter, 8))
            .Number(plane.With, point => Wording.Number(point.Location.With, 8))
            .Number("R0", point => Wording.Number(point.Location.R0, 8))
            .Number("Prevalence", point => Wording.Input(point.Location.Prevalence));
        string Place(PlanePoint point) => $"{Wording.Input(point.Parameter)}; {Wording.Input(point.With)}";
        var curves = new Table<PlaneCurve>(plane.Curves.Where(curve => curve.Points.Count > 0))
            .Text("Curve", curve => PlaneNames.Of(curve.Kind))
            .Number($"From ({plane.Parameter}; {plane.With})", curve => Place(curve.Points[0]))
            .Number("To", curve => Place(curve.Points[^1]))
            .Text("", curve => curve.IsLost ? "not followed to its end" : "");
        return plane.Curves.Count == 0
            ? []
            : [new Section("Bifurcations", Html.Join(points.ToHtml(), curves.ToHtml()))];
    }
}
