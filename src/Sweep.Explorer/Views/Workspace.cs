using System.Text;
using Sweep.Explorer.Subjects;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Studies;
using Sweep.Studies.Definition;

namespace Sweep.Explorer.Views;

/// <summary>
/// The subject with the page's edits: a checked model, its outputs and sliders, and the code compiled for them. What a
/// study says of names that an edited model no longer has is left out, with a note.
/// </summary>
internal sealed class Workspace
{
    /// <summary>Stands for the study that is written here, whose lines mean nothing to the user.</summary>
    private const string WrittenStudy = "the view";

    public Workspace(Subject subject, Edits edits)
    {
        if (Math.Max(edits.Formulas.Count, edits.Inputs.Count) > ExplorerLimits.Additions)
        {
            throw new InputException($"a view may add at most {ExplorerLimits.Additions} formulas or inputs");
        }

        if (edits.Until is not (null or > 0))
        {
            throw new InputException("the end time must be above 0");
        }

        Subject = subject;
        IsEdited = edits.Model is not null;
        var files = edits.Model is null
            ? subject.Files
            : subject.Files.With(subject.Files.Model with { Content = Encoding.UTF8.GetBytes(edits.Model) });
        var model = IsEdited
            ? Read(files, Start(), origin => StudyDocument.Open(origin, StudyReader.Keys, _ => []).Model)
            : subject.Model;
        var list = new SliderList(subject, model, edits.Inputs, Notes);
        Sliders = list.Sliders;
        HasUnlistedInputs = list.HasUnlisted;
        Held = list.Held;
        Uncertain = list.Uncertain;
        Transmission = ModelGuesses.Transmission(model);
        Outputs = new OutputList(subject, model, edits.Formulas, Transmission, Notes);
        var text = Start()
            .Key("until", edits.Until ?? subject.Until ?? ModelGuesses.EndTime(model))
            .Section("set", Held.Select(pair => (pair.Key, (object?)pair.Value)))
            .Section("data", StudyText.EntriesOf(subject.HasData ? subject.Root!["data"] : null))
            .Section("solver", StudyText.EntriesOf(subject.Root?["solver"]))
            .Section("outputs", Outputs.Texts.Select(output => (output.Name, (object?)output.Formula)));
        Study = Read(files, text, origin => StudyReader.Read(origin, _ => []));
        Programs = new Programs(Study, [.. Sliders.Select(slider => slider.Name)]);
    }

    public Subject Subject { get; }

    public bool IsEdited { get; }

    /// <summary>One scenario with every output that is on offer.</summary>
    public Study Study { get; }

    public Model Model => Study.Model;

    public IReadOnlyList<Slider> Sliders { get; }

    public bool HasUnlistedInputs { get; }

    /// <summary>The values that inputs have in place of the model's own, until they are moved.</summary>
    public IReadOnlyDictionary<string, double> Held { get; }

    public IReadOnlyList<UncertainInput> Uncertain { get; }

    public OutputList Outputs { get; }

    /// <summary>The parameter that new infections rise with most, if there is one.</summary>
    public string? Transmission { get; }

    public Programs Programs { get; }

    /// <summary>Sentences on what was left out.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Whether the model has an R0c and a bifurcation diagram.</summary>
    public bool HasBranches => Model is { HasInfection: true, Period: null };

    /// <summary>A diagnostic's message and advice, without its place.</summary>
    public static string Sentence(Diagnostic diagnostic) =>
        diagnostic.Message + (diagnostic.Suggestion == "" ? "" : "; " + diagnostic.Suggestion);

    /// <summary>Reads a study that was written here.</summary>
    public static T Read<T>(FileSet files, StudyText text, Func<FileSet, T> read)
    {
        try
        {
            return read(files.With(new StudyFile(StudyFile.StudyRole, WrittenStudy, text.ToBytes())));
        }
        catch (InputException fault)
        {
            throw new InputException(
                [.. fault.Diagnostics.Select(one => one.File == WrittenStudy ? new Diagnostic(Sentence(one)) : one)]);
        }
    }

    public Output OutputNamed(string name) => Study.Outputs.FirstOrDefault(output => output.Name == name)
        ?? throw new InputException($"there is no output {Spelling.Quote(name)}");

    private StudyText Start() => new StudyText()
        .Key("model", Subject.Files.Written[StudyFile.ModelRole])
        .Key("infected", Subject.Root?["infected"]);
}
