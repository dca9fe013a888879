using Sweep.Analysis;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Tables;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Definition;

/// <summary>What the file of a study and the file of a fit have in common: a model, tables and a solver.</summary>
internal sealed class StudyDocument
{
    private readonly IStudyFiles origin;
    private readonly List<StudyFile> files;

    private StudyDocument(IStudyFiles origin, string[] keys, Func<ModelInputs, List<Setting>> settingsFor)
    {
        var file = origin.Study;
        if (file.Content.Length > StudyLimits.FileBytes)
        {
            throw InputFile.TooLarge(file.Name, StudyLimits.FileBytes);
        }

        this.origin = origin;
        files = [file];
        Source = TextDecoder.DecodeSource(file.Name, file.Content);
        Root = TomlReader.Read(Source);
        RefuseFit(keys);
        Root.WithOnly(keys, SectionOf);
        Model = ReadModel();
        Settings = settingsFor(Model.Inputs);
        Overrides = ModelInputs.ByName(Settings);
    }

    /// <summary>The name of the file without its extension.</summary>
    public string Name => Path.GetFileNameWithoutExtension(Source.File);

    public SourceText Source { get; }

    public TomlTable Root { get; }

    public Model Model { get; }

    /// <summary>The values that were given apart from the file, as by <c>--set</c>.</summary>
    public IReadOnlyList<Setting> Settings { get; }

    /// <summary>The <see cref="Settings"/> by name.</summary>
    public IReadOnlyDictionary<string, double> Overrides { get; }

    /// <summary>The files that have been read, this one first.</summary>
    public IReadOnlyList<StudyFile> Files => files;

    /// <summary>All that is needed to read it again, on another machine or by a later version.</summary>
    public StudyPackage Package => new(Files, Overrides);

    /// <summary>Reads the file and its model.</summary>
    /// <param name="origin">Where the files come from.</param>
    /// <param name="keys">The keys and sections that the file may have.</param>
    /// <param name="settingsFor">Gives the values that are set apart from the file, once the model is known.</param>
    public static StudyDocument Open(IStudyFiles origin, string[] keys, Func<ModelInputs, List<Setting>> settingsFor) =>
        new(origin, keys, settingsFor);

    /// <summary>Reads a file and its model with values that a program gives.</summary>
    public static StudyDocument Open(IStudyFiles origin, string[] keys, IReadOnlyDictionary<string, double>? set) =>
        new(origin, keys, inputs => [.. inputs.Check(set).Select(pair => new Setting(pair.Key, pair.Value, default))]);

    /// <summary>Reads a package, with every check of a file. It opens no path.</summary>
    public static StudyDocument Open(StudyPackage package, string[] keys) => Open(package, keys, package.Overrides);

    public SolverOptions ReadSolver(double? until)
    {
        var defaults = new SolverOptions();
        if (Root["solver"]?.Table().WithOnly("method", "step", "rtol", "atol") is not { } section)
        {
            return defaults;
        }

        (string, SolverMethod)[] methods =
            [("auto", SolverMethod.Auto), ("rk4", SolverMethod.Rk4), ("stiff", SolverMethod.Stiff)];
        var solver = new SolverOptions
        {
            Method = section["method"]?.Choice(methods) ?? defaults.Method,
            Step = section["step"]?.Number(),
            RelativeTolerance = section["rtol"]?.Number() ?? defaults.RelativeTolerance,
            AbsoluteTolerance = section["atol"]?.Number(),
        };
        if (solver.Problem(until ?? 0) is var (key, message))
        {
            throw (section[key] ?? Root["solver"]!).Place.Error(message);
        }

        return solver;
    }

    /// <summary>Reads <c>[data]</c>; null if the file has no such section.</summary>
    public StudyData? ReadData(DataRequest request)
    {
        if (Root["data"]?.Table() is not { } section)
        {
            return null;
        }

        var table = OpenTable(StudyFile.DataRole, section.WithOnly(DataTable.Keys));
        return DataTable.Read(table, request with { Origin = Model.Origin });
    }

    /// <summary>Opens the table that the key <c>file</c> of a section names.</summary>
    public TableSection OpenTable(string role, TomlTable section)
    {
        var file = OpenFile(role, section.Required("file", $"\"{role}.csv\""), role + ".csv");
        return new TableSection(role, section, file.Name, file.Content);
    }

    private static string? SectionOf(string key) => key switch
    {
        "draws" or "seed" or "indices" => "it belongs under [sampling]",
        "rtol" or "atol" or "step" => "it belongs under [solver]",
        "parameters" or "params" => "fixed values go under [set]",
        _ => null,
    };

    // A key written below a section's heading belongs to that section, which surprises those new to TOML.
    private static InputException Misplaced(TomlValue key) =>
        key.KeyPlace.Error($"'{key.Key}' cannot be inside a section", "move it above the first [section]");

    private static List<string> NamesIn(TomlValue list)
    {
        var items = list.Content as List<TomlValue> ?? [list];
        return items.Count > 0 && items.TrueForAll(item => item.Content is string)
            ? items.ConvertAll(item => item.Text("").Trim())
            : throw list.Expected("a list of states", $"{list.Key} = [\"E\", \"I\"]");
    }

    private void RefuseFit(string[] keys)
    {
        if (Root["fit"] is { } fit && !keys.Contains(fit.Key))
        {
            throw fit.KeyPlace.Error("this file describes a fit", "run it with 'sweep fit'");
        }
    }

    private Model ReadModel()
    {
        if (Root["model"] is null && WithinSections("model").FirstOrDefault() is { } misplaced)
        {
            throw Misplaced(misplaced);
        }

        var file = OpenFile(StudyFile.ModelRole, Root.Required("model", "\"seihcrd\""), "seihcrd");
        var model = new ModelFile(file.Name, file.Content)
        {
            OpenTable = origin.ModelTables,
            Infected = Root["infected"] is { } infected ? NamesIn(infected) : [],
            InfectedPlace = Root["infected"]?.Place ?? default,
        }.Parse();
        files.AddRange(
            model.Files.Select(table => new StudyFile(StudyFile.RoleOfTable(table.Path), table.File, table.Content)));

        // An input or an output may have one of these names, but not with such a value.
        var strays = WithinSections("until").Where(key => key.Content is long or double)
            .Concat(WithinSections("infected").Where(key => key.Content is List<TomlValue>));
        if (strays.FirstOrDefault(key => model.Inputs.Find(key.Key) is null) is { } stray)
        {
            throw Misplaced(stray);
        }

        return model;
    }

    private IEnumerable<TomlValue> WithinSections(string key) =>
        Root.Values.Select(section => (section.Content as TomlTable)?[key]).OfType<TomlValue>();

    private StudyFile OpenFile(string role, TomlValue name, string example)
    {
        files.Add(origin.Open(role, name.Text(example), name.Place));
        return files[^1];
    }
}
