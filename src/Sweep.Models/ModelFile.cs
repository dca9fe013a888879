using Sweep.Models.Sbml;
using Sweep.Models.Text;

namespace Sweep.Models;

/// <summary>The bytes of a model, built in or from a path.</summary>
/// <param name="File">The name by which messages refer to it.</param>
/// <param name="Content">Its bytes, not yet decoded.</param>
internal sealed record ModelFile(string File, byte[] Content)
{
    private const string Extension = ".model";

    public static IReadOnlyList<string> BuiltInNames { get; } =
    [
        .. typeof(ModelFile).Assembly.GetManifestResourceNames()
            .Select(name => name[..^Extension.Length]).Order(StringComparer.Ordinal),
    ];

    /// <summary>
    /// Gives a table by the path that the model writes. Without it, paths start from the model's folder.
    /// </summary>
    public Func<string, Place, TableFile>? OpenTable { get; init; }

    /// <summary>
    /// Infected states that are stated from outside, in place of the model's own <c>infected</c> lines.
    /// </summary>
    public IReadOnlyList<string> Infected { get; init; } = [];

    public Place InfectedPlace { get; init; }

    /// <summary>Finds a model. A built-in name comes first, so that it means the same in every folder.</summary>
    public static ModelFile Open(string nameOrPath, string folder = "", Place namedAt = default)
    {
        if (BuiltInNames.Contains(nameOrPath))
        {
            using var resource = typeof(ModelFile).Assembly.GetManifestResourceStream(nameOrPath + Extension)!;
            return new ModelFile(nameOrPath + Extension, InputFile.ReadAtMost(resource, ModelLimits.FileBytes)!);
        }

        if (nameOrPath.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
        {
            throw namedAt.Error(
                $"'{nameOrPath}' is a study, not a model", "give the model that it names, or use 'sweep run'");
        }

        var path = Path.Combine(folder, nameOrPath);
        if (Path.Exists(path) || nameOrPath.AsSpan().ContainsAny('/', '\\'))
        {
            return new ModelFile(path, InputFile.Read(path, ModelLimits.FileBytes, namedAt));
        }

        var suggestion = InputFile.SuggestNeighbour(path) is { Length: > 0 } neighbour
            ? neighbour
            : Spelling.Suggest(
                Path.GetFileNameWithoutExtension(nameOrPath),
                BuiltInNames,
                "the built-in models are " + Spelling.List(BuiltInNames));
        throw namedAt.Error($"{Spelling.Quote(nameOrPath)} is neither a built-in model nor a file", suggestion);
    }

    public Model Parse() => Content.Length > ModelLimits.FileBytes
        ? throw InputFile.TooLarge(File, ModelLimits.FileBytes)
        : Parse(Path.GetFileNameWithoutExtension(File), TextDecoder.DecodeSource(File, Content));

    /// <summary>
    /// Reads a text, which may be SBML. The lines of a fault in what that becomes are those of 'sweep convert'.
    /// </summary>
    public Model Parse(string name, SourceText source)
    {
        var isSbml = SbmlFile.IsXml(source);
        var text = isSbml ? new SourceText($"{source.File} as a model", SbmlImport.Convert(source)) : source;
        return ModelBuilder.Build(name, text, this, isSbml);
    }

    /// <summary>
    /// Reads a table from the model's folder. A path that was written on Windows or pasted still finds its file.
    /// </summary>
    public TableFile ReadTable(string written, Place place)
    {
        var folder = Path.GetDirectoryName(File) ?? "";
        string[] paths =
            [Path.Combine(folder, written), Path.Combine(folder, Typography.Fold(written).Trim().Replace('\\', '/'))];
        var path = Array.Find(paths, Path.Exists) ?? paths[0];
        return new TableFile(written, path, InputFile.Read(path, ModelLimits.TableBytes, place));
    }
}
