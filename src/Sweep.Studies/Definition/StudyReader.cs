using Sweep.Analysis;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Tables;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Definition;

/// <summary>Reads a study and makes every check that can be made before work starts.</summary>
internal sealed class StudyReader(IStudyFiles origin, TomlTable root)
{
    private static readonly string[] Keys = ["model", "until", "set", "grid", "scenarios", "uncertain", "sampling", "data", "solver", "outputs", "bands"];

    private readonly List<StudyFile> files = [origin.Study];

    /// <summary>Reads a study. <paramref name="overridesFor"/> gives the values set apart from it, once its model is known.</summary>
    public static Study Read(IStudyFiles origin, Func<ModelInputs, List<Setting>> overridesFor)
    {
        var file = origin.Study;
        if (file.Content.Length > StudyLimits.FileBytes)
        {
            throw InputFile.TooLarge(file.Name, StudyLimits.FileBytes);
        }

        var source = TextDecoder.DecodeSource(file.Name, file.Content);
        var reader = new StudyReader(origin, TomlReader.Read(source).WithOnly(Keys, SectionOf));
        var model = reader.ReadModel();
        return reader.Read(source, model, overridesFor(model.Inputs));
    }

    private static string? SectionOf(string key) => key switch
    {
        "draws" or "seed" or "indices" => "it belongs under [sampling]",
        "rtol" or "atol" or "step" => "it belongs under [solver]",
        "parameters" or "params" => "fixed values go under [set]",
        _ => null,
    };

    private Model ReadModel()
    {
        // A key written below a section's heading belongs to that section, which surprises those new to TOML.
        var sections = root.Values.Select(section => section.Content).OfType<TomlTable>().ToList();
        if (root["model"] is null && sections.Select(section => section["model"]).FirstOrDefault(key => key is not null) is { } model)
        {
            throw Misplaced(model);
        }

        var file = Open(StudyFile.ModelRole, root.Required("model", "\"seihcrd\""));
        var parsed = new ModelFile(file.Name, file.Content).Parse();
        var until = sections.Select(section => section["until"]).FirstOrDefault(key => key?.Content is long or double);
        return until is null || parsed.Inputs.Find("until") is not null ? parsed : throw Misplaced(until);

        static InputException Misplaced(TomlValue key) => key.KeyPlace.Error($"'{key.Key}' cannot stand within a section", "move it above the first [section]");
    }

    private Study Read(SourceText source, Model model, List<Setting> overrides)
    {
        var (scenarios, outputs) = (new ScenarioSections(model, root), new OutputSections(model, root));
        var (until, solver) = (root["until"]?.PositiveNumber(), new SolverOptions());
        var faults = new Faults();
        faults.Try(() => scenarios.ReadTable(OpenTable));
        faults.Try(scenarios.ReadGrid);
        faults.Try(scenarios.ReadDraws);
        faults.Try(() => scenarios.ReadSet(overrides));
        faults.Try(() => solver = ReadSolver(until));
        faults.Try(() => outputs.ReadOutputs(until));
        faults.Try(() => outputs.ReadBands(until));
        faults.ThrowIfAny();

        var data = root["data"]?.Table() is { } section
            ? DataTable.Read(OpenTable(StudyFile.DataRole, section.WithOnly(["time", "dates", .. TableSource.Keys])), section.Required("time", "\"date\""), outputs.Columns, until)
            : null;
        var study = new Study(source, model)
        {
            Files = files,
            Overrides = ModelInputs.ByName(overrides),
            Set = scenarios.Set,
            Axes = scenarios.Axes,
            Uncertain = scenarios.Uncertain,
            Sampling = scenarios.Sampling,
            Until = until,
            Solver = solver,
            Data = data,
            Outputs = outputs.Outputs,
            OutputTexts = outputs.Texts,
            Bands = outputs.Bands,
        };
        StudyChecks.Run(study, root);
        return study;
    }

    private SolverOptions ReadSolver(double? until)
    {
        var defaults = new SolverOptions();
        if (root["solver"]?.Table().WithOnly("method", "step", "rtol", "atol") is not { } section)
        {
            return defaults;
        }

        var solver = new SolverOptions
        {
            Method = section["method"]?.Choice(("auto", SolverMethod.Auto), ("rk4", SolverMethod.Rk4), ("stiff", SolverMethod.Stiff)) ?? defaults.Method,
            Step = section["step"]?.Number(),
            RelativeTolerance = section["rtol"]?.Number() ?? defaults.RelativeTolerance,
            AbsoluteTolerance = section["atol"]?.Number(),
        };
        return solver.Problem(until ?? 0) is var (key, message) ? throw (section[key] ?? root["solver"]!).Place.Error(message) : solver;
    }

    private TableSource OpenTable(string role, TomlTable section) => new(role, section, Open(role, section.Required("file", $"\"{role}.csv\"")));

    private StudyFile Open(string role, TomlValue name)
    {
        files.Add(origin.Open(role, name.Text(role == StudyFile.ModelRole ? "seihcrd" : role + ".csv"), name.Place));
        return files[^1];
    }
}
