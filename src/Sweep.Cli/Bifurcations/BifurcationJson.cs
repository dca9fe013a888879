using Sweep.Analysis.Bifurcations;
using Sweep.Reporting.Bifurcations;
using Sweep.Studies.Formats;

namespace Sweep.Cli.Bifurcations;

/// <summary>
/// What <c>sweep bifurcate --json</c> prints. Every key is always there, and null stands for what has no value.
/// </summary>
internal static class BifurcationJson
{
    public static string Of(BifurcationDiagram diagram) => JsonWriter.Text(json =>
    {
        json.Key("model").Text(diagram.Model.Name);
        json.Key("parameter").Text(diagram.Parameter);
        json.Key("value").Number(diagram.Value);
        json.Key("R0").Number(diagram.R0);
        json.Key("from").Number(diagram.From);
        json.Key("to").Number(diagram.To);
        json.Key("threshold").Number(diagram.Threshold);
        json.Key("direction").Text(diagram.Direction?.ToString().ToLowerInvariant());
        json.Key("a").Number(diagram.A);
        json.Key("b").Number(diagram.B);
        json.Key("R0c").Number(diagram.CriticalR0);
        json.Key("complete").Boolean(diagram.IsComplete);
        json.Key("notes").List(diagram.Notes, json.Text);
        json.Key("points").Objects(diagram.Points, point =>
        {
            json.Key("kind").Text(BifurcationText.Word(point.Kind));
            Place(json, point.Equilibrium);
            json.Key("period").Number(point.Period);
            json.Key("lyapunov").Number(point.LyapunovCoefficient);
            json.Key("cycles").Text(BifurcationFindings.Cycles(point));
        });
        json.Key("branches").Objects(diagram.Branches, branch =>
        {
            json.Key("kind").Text(BifurcationText.Word(branch.Kind));
            json.Key("points").Objects(branch.Points, point =>
            {
                Place(json, point);
                json.Key("stable").Boolean(point.IsStable);
            });
        });
    });

    public static string Of(BifurcationPlane plane) => JsonWriter.Text(json =>
    {
        json.Key("model").Text(plane.Model.Name);
        json.Key("parameter").Text(plane.Parameter);
        json.Key("with").Text(plane.With);
        json.Key("value").Number(plane.Value);
        json.Key("with_value").Number(plane.WithValue);
        json.Key("R0").Number(plane.R0);
        json.Key("from").Number(plane.From);
        json.Key("to").Number(plane.To);
        json.Key("with_from").Number(plane.WithFrom);
        json.Key("with_to").Number(plane.WithTo);
        json.Key("complete").Boolean(plane.IsComplete);
        json.Key("notes").List(plane.Notes, json.Text);
        json.Key("shares").ByName(PlaneFindings.Shares(plane), region => region.Outcome, region => region.Share);
        json.Key("points").Objects(plane.Points, point =>
        {
            json.Key("kind").Text(BifurcationText.Word(point.Kind));
            Place(json, point.Location);
        });
        json.Key("curves").Objects(plane.Curves, curve =>
        {
            json.Key("kind").Text(BifurcationText.Word(curve.Kind));
            json.Key("lost").Boolean(curve.IsLost);
            json.Key("points").Objects(curve.Points, point =>
            {
                Place(json, point);
                json.Key("lyapunov").Number(point.LyapunovCoefficient);
            });
        });
    });

    private static void Place(JsonWriter json, PlanePoint point)
    {
        json.Key("parameter").Number(point.Parameter);
        json.Key("with").Number(point.With);
        json.Key("R0").Number(point.R0);
        json.Key("prevalence").Number(point.Prevalence);
        json.Key("state").ByName(point.State);
    }

    private static void Place(JsonWriter json, BranchPoint point)
    {
        json.Key("parameter").Number(point.Parameter);
        json.Key("R0").Number(point.R0);
        json.Key("prevalence").Number(point.Prevalence);
        json.Key("state").ByName(point.State);
    }
}
