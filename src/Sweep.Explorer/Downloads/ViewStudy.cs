using Sweep.Explorer.Maps;
using Sweep.Explorer.Subjects;
using Sweep.Explorer.Views;
using Sweep.Models.Outputs;
using Sweep.Reporting.Text;
using Sweep.Studies.Definition;

namespace Sweep.Explorer.Downloads;

/// <summary>Writes a scene as a study that <c>sweep run</c> accepts.</summary>
internal static class ViewStudy
{
    /// <param name="scene">What to write.</param>
    /// <param name="picture">Its map, if that has been computed.</param>
    /// <param name="pathOf">Gives the name by which the study is to find the file of a role.</param>
    public static StudyText Of(Scene scene, MapPicture? picture, Func<string, string> pathOf)
    {
        var workspace = scene.Workspace;
        var subject = workspace.Subject;
        var drawn = scene.Drawn.Select(input => input.Name).ToHashSet();
        var comment = $"A view of {subject.Name} from sweep explore: {scene.Output.Name} over "
            + $"{Wording.List(scene.Axes.Select(axis => axis.Name))}.";
        return new StudyText()
            .Comment(comment)
            .Key("model", pathOf(StudyFile.ModelRole))
            .Key("infected", subject.Root?["infected"])
            .Key("until", workspace.Study.Until)
            .Section("set", scene.Values.ExceptBy(drawn, pair => pair.Key).Select(pair => Entry(pair.Key, pair.Value)))
            .Section("grid", scene.Axes.Select(axis => Entry(axis.Name, ValuesOf(axis))))
            .Section("uncertain", Copied(subject, "uncertain", pathOf).Where(entry => IsDrawn(scene, entry.Key)))
            .Section("sampling", Sampling(scene, pathOf))
            .Section("data", subject.HasData ? Copied(subject, StudyFile.DataRole, pathOf) : [])
            .Section("solver", Copied(subject, "solver", pathOf))
            .Section("outputs", Outputs(scene, picture).Select(output => Entry(output.Name, output.Formula)));
    }

    private static (string Key, object? Value) Entry(string key, object? value) => (key, value);

    private static bool IsDrawn(Scene scene, string written) =>
        scene.Drawn.Any(input => input.Name == scene.Model.Inputs.Find(written)?.Name);

    private static object ValuesOf(Axis axis) => axis.Range is not { } range
        ? MapPicture.ValuesOf(axis)
        : new[]
        {
            Entry("from", range.From),
            Entry("to", range.To),
            Entry("points", range.Points),
            Entry("scale", range.IsLog ? "log" : null),
        }.Where(entry => entry.Value is not null);

    private static IEnumerable<(string Key, object? Value)> Copied(
        Subject subject, string section, Func<string, string> pathOf) =>
        StudyText.EntriesOf(subject.Root?[section]).Select(entry =>
            entry.Key == "file" && subject.Files.Written.ContainsKey(section)
                ? Entry("file", pathOf(section))
                : entry);

    private static IEnumerable<(string Key, object? Value)> Sampling(Scene scene, Func<string, string> pathOf) =>
        scene.Drawn.Count == 0
            ? []
            : Copied(scene.Workspace.Subject, StudyFile.SamplingRole, pathOf)
                .Where(entry => entry.Key is not ("draws" or "indices"))
                .Append(Entry("draws", scene.Draws));

    /// <summary>The user's own outputs, the one in view, and R0c if the report needs it for a curve.</summary>
    private static List<OutputText> Outputs(Scene scene, MapPicture? picture)
    {
        var workspace = scene.Workspace;
        var outputs = workspace.Outputs.Texts.FindAll(text => !text.IsSuggested || text.Name == scene.Output.Name);
        var hasCritical = outputs.SelectMany(text => workspace.OutputNamed(text.Name).Measures)
            .Any(measure => measure.Kind is MeasureKind.CriticalR0 or MeasureKind.Regime);
        if (picture is { HasCriticalCurve: true } && !hasCritical)
        {
            var formula = $"R0c({OutputList.Argument(scene.Model, scene.Along!)})";
            outputs.Add(new OutputText(formula, formula));
        }

        return outputs;
    }
}
