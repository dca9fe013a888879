using Sweep.Fitting.Definition;
using Sweep.Models;
using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Studies.Definition;
using Sweep.Studies.Toml;

namespace Sweep.Explorer.Subjects;

/// <summary>Reads what is to be explored, with every check that running it would make.</summary>
internal static class SubjectReader
{
    private const string DefaultModel = "seihcrd";

    private static readonly string[] TableRoles = [StudyFile.ScenariosRole, StudyFile.SamplingRole, StudyFile.DataRole];

    /// <summary>Reads from the disk. The files that this opens are the only ones that are ever read.</summary>
    public static Subject Open(string? nameOrPath)
    {
        var name = nameOrPath ?? DefaultModel;
        if (name.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
        {
            return ReadStudy(StudyFolder.Open(name), FilesOf);
        }

        var file = ModelFile.Open(name);
        var model = file.Parse();
        StudyFile[] files =
        [
            new(StudyFile.ModelRole, file.File, file.Content),
            .. model.Files.Select(table => new StudyFile(StudyFile.RoleOfTable(table.Path), table.File, table.Content)),
        ];
        return new Subject(new FileSet(files, new Dictionary<string, string> { [StudyFile.ModelRole] = name }), model);
    }

    /// <summary>Reads later versions of the same files.</summary>
    public static Subject Read(FileSet files) => files.All.Any(file => file.Role == StudyFile.StudyRole)
        ? ReadStudy(files, _ => files)
        : new Subject(files, new ModelFile(files.Model.Name, files.Model.Content) { OpenTable = files.ModelTables }
            .Parse());

    private static FileSet FilesOf(StudyDocument document)
    {
        var written = new Dictionary<string, string> { [StudyFile.ModelRole] = document.Root["model"]!.Text("") };
        foreach (var role in document.Files.Select(file => file.Role).Intersect(TableRoles))
        {
            written[role] = document.Root[role]!.Table()["file"]!.Text("");
        }

        return new FileSet([.. document.Files], written);
    }

    private static Subject ReadStudy(IStudyFiles origin, Func<StudyDocument, FileSet> filesOf)
    {
        if (TomlReader.Read(TextDecoder.DecodeSource(origin.Study.Name, origin.Study.Content))["fit"] is not null)
        {
            var fit = FitReader.Read(StudyDocument.Open(origin, FitReader.Keys, _ => []));
            return Of(fit, filesOf(fit.Document));
        }

        var study = StudyReader.Read(origin, _ => []);
        return new Subject(filesOf(study.Document), study.Model)
        {
            Name = study.Name,
            Description = study.Description,
            Root = study.Document.Root,
            Until = study.Until,
            HasData = study is { Data: not null, Until: not null },
            Set = study.Set,
            Axes = study.Axes,
            Uncertain = study.Uncertain,
            Sampling = study.Sampling,
            Outputs = [.. study.Outputs.Select(output => new OutputText(output.Name, study.OutputTexts[output.Name]))],
        };
    }

    private static Subject Of(FitDefinition fit, FileSet files)
    {
        var root = fit.Document.Root;
        var own = fit.Outputs.Select(output =>
            new OutputText(output.Name, root["outputs"]!.Table()[output.Name]!.Text("")));

        // A goal that names no output is named by its formula.
        var goals = fit.AllOutputs.Except(fit.Outputs).Select(goal => new OutputText(goal.Name, goal.Name));
        var misfits = (root["observe"]?.Table().Values ?? []).Select(MisfitOf);
        return new Subject(files, fit.Model)
        {
            Name = fit.Document.Name,
            Description = fit.Document.Source.OpeningComment,
            Root = root,
            Until = fit.Until,
            HasData = fit.Data is not null,
            Set = fit.Set,
            Axes =
            [
                .. fit.Free.Where(input => !input.IsNoise)
                    .Select(input => Axis.OfRange(input.Name, new AxisRange(input.From, input.To, 2, input.IsLog))),
            ],
            Outputs = [.. misfits, .. own, .. goals],
        };
    }

    /// <summary>A study has no likelihood, so the error of what a column observes stands in for it.</summary>
    private static OutputText MisfitOf(TomlValue observed)
    {
        var noise = (Invocation)FormulaParser.Parse(observed.Text(""), observed.Place).WithoutBrackets;
        return new OutputText(
            $"rmse of {observed.Key}",
            $"rmse({FormulaText.Of(noise.Arguments[0])}, {FormulaText.Label(observed.Key)})");
    }
}
