using System.CommandLine;
using System.Text.RegularExpressions;
using Sweep.Models;
using Sweep.Models.Binding;
using Sweep.Models.Text;
using Sweep.Reporting.Pages;

namespace Sweep.Cli.Shell;

/// <summary>The arguments and options that several commands take.</summary>
internal static partial class CommonOptions
{
    private static readonly string[] FileExtensions =
        [".html", ".csv", ".json", ".png", ".svg", ".pdf", ".xlsx", ".parquet"];

    public static Argument<string> Model() =>
        new("MODEL") { Description = "A built-in model's name, or the path of a model or an SBML file." };

    /// <summary>Its values are for <see cref="ModelInputs.Parse"/>.</summary>
    public static Option<string[]> Set() => new("--set")
    {
        HelpName = "NAME=VALUE",
        Description = "Sets a parameter or an initial value, as in beta=1/28 or \"I(0)=10\". May be repeated.",
    };

    public static Option<bool> Json() => new("--json") { Description = "Prints JSON for a script instead of tables." };

    /// <summary>A folder to write to. A path that cannot be one is refused before any work starts.</summary>
    public static Option<string?> Out(string description) => Out(description, FolderProblem);

    /// <summary>The folder of a report that is no study's.</summary>
    public static Option<string?> ReportFolder() =>
        Out("Also writes figures and a report to this folder.", path =>
            FolderProblem(path) ?? PageWriter.Obstacle(path));

    /// <summary>A finite number, which may be written as a formula such as 1/24.</summary>
    public static Option<double?> Number(string name, string valueName, string description) => new(name)
    {
        HelpName = valueName,
        Description = description,
        CustomParser = result =>
        {
            try
            {
                return Constants.Parse(result.Tokens[0].Value, SourceText.OfOption(name, result.Tokens[0].Value));
            }
            catch (InputException fault)
            {
                result.AddError(fault.Message);
                return null;
            }
        },
    };

    /// <summary>The items of a list. A comma between brackets, as in <c>I[1,old]</c>, belongs to its item.</summary>
    public static string[] SplitAtCommas(string list) => CommaOutsideBrackets().Split(list);

    /// <summary>Why a path cannot name a folder, or null.</summary>
    public static string? FolderProblem(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            return "the folder's name is empty";
        }

        var folder = Path.TrimEndingDirectorySeparator(path);
        for (var part = folder; !string.IsNullOrEmpty(part); part = Path.GetDirectoryName(part))
        {
            if (File.Exists(part))
            {
                return $"'{part}' is a file, not a folder";
            }
        }

        return null;
    }

    [GeneratedRegex(@",(?![^\[]*\])")]
    private static partial Regex CommaOutsideBrackets();

    /// <summary>Why a new folder of this name would surprise: the name was forgotten, or a file was meant.</summary>
    private static string? MistakenName(string path) => path switch
    {
        _ when Directory.Exists(path) => null,
        ['-', '-', ..] => $"the folder's name is missing before {Spelling.Quote(path)}",
        _ when FileExtensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase) =>
            $"it names a folder, and {Spelling.Quote(path)} looks like a file; leave out the extension",
        _ => null,
    };

    private static Option<string?> Out(string description, Func<string, string?> problemOf) => new("--out")
    {
        HelpName = "DIR",
        Description = description,
        Validators =
        {
            result =>
            {
                if (result.Tokens is [var token]
                    && (MistakenName(token.Value) ?? problemOf(token.Value)) is { } problem)
                {
                    result.AddError("--out: " + problem);
                }
            },
        },
    };
}
