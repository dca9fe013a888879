using Sweep.Explorer.Http;
using Sweep.Explorer.Subjects;
using Sweep.Explorer.Views;
using Sweep.Models;
using Sweep.Studies.Formats;

namespace Sweep.Explorer;

/// <summary>Tells the page what there is to explore, in the shapes of <c>Page/types.d.ts</c>.</summary>
internal static class Descriptions
{
    /// <summary>More could not be told apart on a map.</summary>
    private const int MaxScenarios = 200;

    private const int MaxDiagnostics = 50;

    public static Message OfProblems(IReadOnlyList<Diagnostic> problems) =>
        new(json => Write(json.Key("problems"), problems));

    public static Message OfFiles(DiskState disk) => new(json => json.Key("revision").Integer(disk.Revision));

    public static Message Of(Workspace workspace, DiskState disk) => new(json =>
    {
        var subject = workspace.Subject;
        var model = workspace.Model;
        json.Key("name").Text(subject.Name);
        json.Key("description").Text(subject.Root is null ? model.Description.Split('\n')[0] : subject.Description);
        json.Key("isStudy").Boolean(subject.Root is not null);
        json.Key("modelFile").Text(subject.Files.Model.Name);
        json.Key("disk").Members(() => Write(json, disk));
        json.Key("alternatives").List(subject.Alternatives, json.Text);
        json.Key("inputs").Objects(workspace.Sliders, slider => Write(json, slider));
        json.Key("hasUnlisted").Boolean(workspace.HasUnlistedInputs);
        json.Key("outputs").Objects(workspace.Outputs.Texts, output =>
        {
            json.Key("name").Text(output.Name);
            json.Key("formula").Text(output.Formula);
            json.Key("isSuggested").Boolean(output.IsSuggested);
        });
        json.Key("scenarios").Objects(Rows(workspace), row =>
        {
            json.Key("name").Text(row.Name);
            json.Key("values").ByName(row.Values);
        });
        json.Key("until").Number(workspace.Study.Until);
        json.Key("hasBranches").Boolean(workspace.HasBranches);
        json.Key("notes").List(workspace.Notes, json.Text);
        json.Key("inferred").List(model.Inference?.Sentences ?? [], json.Text);
        Write(json.Key("warnings"), workspace.Study.Warnings);
        json.Key("start").Members(() => Write(json, StartingView.Of(workspace)));
    });

    private static IEnumerable<(string Name, Dictionary<string, double> Values)> Rows(Workspace workspace) =>
        from table in workspace.Subject.Axes
        where table.IsTable
        from row in Enumerable.Range(0, Math.Min(table.Count, MaxScenarios))
        select (
            table.Labels?[row] ?? $"row {row + 1}",
            table.Inputs.Index().ToDictionary(input => input.Item, input => table.Value(row, input.Index)));

    private static void Write(JsonWriter json, DiskState disk)
    {
        json.Key("revision").Integer(disk.Revision);
        json.Key("text").Text(disk.ModelText);
        Write(json.Key("problems"), disk.Problems);
    }

    private static void Write(JsonWriter json, IReadOnlyList<Diagnostic> diagnostics) =>
        json.Objects(diagnostics.Take(MaxDiagnostics), diagnostic =>
        {
            json.Key("file").Text(diagnostic.File);
            json.Key("line").Integer(diagnostic.Line);
            json.Key("column").Integer(diagnostic.Column);
            json.Key("message").Text(Workspace.Sentence(diagnostic));
        });

    private static void Write(JsonWriter json, Slider slider)
    {
        json.Key("name").Text(slider.Name);
        json.Key("description").Text(slider.Description);
        json.Key("group").Text(slider.Group);
        json.Key("value").Number(slider.Value);
        json.Key("min").Number(slider.Input.Minimum);
        json.Key("max").Number(slider.Input.Maximum);
        json.Key("drawnFrom").Text(slider.DrawnFrom);
        json.Key("track").Members(() => Write(json, slider.Track));
        json.Key("axis").Members(() => Write(json, slider.Axis));
    }

    private static void Write(JsonWriter json, InputRange range)
    {
        json.Key("name").Text(range.Name);
        json.Key("from").Number(range.From);
        json.Key("to").Number(range.To);
        json.Key("log").Boolean(range.Log);
        json.Key("values").List(range.Values, value => json.Number(value));
    }

    private static void Write(JsonWriter json, View view)
    {
        json.Key("output").Text(view.Output);
        json.Key("x").Members(() => Write(json, view.X));
        json.Key("y").Members(view.Y is null ? null : new[] { view.Y }, axis => Write(json, axis));
        json.Key("set").ByName(view.Set);
        json.Key("points").Integer(view.Points);
        json.Key("draws").Integer(view.Draws);
        json.Key("along").Text(view.Along);
        json.Key("critical").Boolean(view.Critical);
        json.Key("colors").Null();
    }
}
