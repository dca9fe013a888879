using Sweep.Analysis.Bifurcations;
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

    private static void Place(JsonWriter json, BranchPoint point)
    {
        json.Key("parameter").Number(point.Parameter);
        json.Key("R0").Number(point.R0);
        json.Key("prevalence").Number(point.Prevalence);
        json.Key("state").ByName(point.State);
    }
}
