using System.CommandLine;
using System.Text;
using Sweep.Cli.Shell;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Reporting;
using Sweep.Studies.Formats;

namespace Sweep.Cli.Commands;

internal sealed class ConvertCommand : SweepCommand
{
    private readonly ModelOptions model;

    private readonly Option<string> form = new("--to")
    {
        HelpName = "model|sbml|latex",
        Description = "The form to write: the model language, SBML of level 3, or a LaTeX document.",
        Required = true,
    };

    private readonly Option<string?> file = new("--out")
    {
        HelpName = "FILE",
        Description = "Writes to this file instead of printing.",
    };

    public ConvertCommand()
        : base(
            "convert",
            "Prints a model in another form.",
            "sweep convert seiqr --to sbml --out seiqr.xml",
            "sweep convert seiqr.xml --to model",
            "sweep convert sir --to latex")
    {
        model = new ModelOptions(this);
        Add(form);
        Add(file);
    }

    public override ExitCode Run(CommandContext context)
    {
        var (loaded, set) = model.Load(context);
        var path = context.Get(file);
        var text = context.Get(form)!.ToLowerInvariant() switch
        {
            "model" => ModelText(loaded, set, path),
            "sbml" => SbmlExport.Of(loaded.With(set)),
            "latex" => LatexDocument.Of(loaded.With(set)),
            var other => throw new InputException($"--to must be model, sbml or latex, not {Spelling.Quote(other)}"),
        };
        ModelNotices.Write(context.Terminal.Error.WriteLine, loaded.Warnings, loaded.Inference);
        if (path is null)
        {
            context.Terminal.Out.Write(text);
        }
        else
        {
            Write(path, text, loaded);
        }

        return ExitCode.Done;
    }

    /// <summary>
    /// The text with what was inferred stated in it, and with paths that start from the folder it goes to.
    /// </summary>
    private static string ModelText(Model loaded, Dictionary<string, double> set, string? path)
    {
        string Moved(string table)
        {
            var folder = Path.GetDirectoryName(Path.GetFullPath(path)) ?? path;
            return Path.GetRelativePath(folder, loaded.Files.First(read => read.Path == table).File).Replace('\\', '/');
        }

        var text = loaded.TextWith(set, string.IsNullOrWhiteSpace(path) ? null : Moved);
        return loaded.Inference is { } inferred
            ? $"{text.TrimEnd()}\n\n# Inferred from the flows.\n{string.Join('\n', inferred.Lines)}\n"
            : text;
    }

    private static void Write(string path, string text, Model source)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new InputException($"--out needs the name of a file, and {Spelling.Quote(path)} is not one");
        }

        var target = Path.GetFullPath(path);
        if (File.Exists(target) && source.Files.Select(table => table.File).Append(source.Path)
            .Any(read => Path.GetFullPath(read) == target))
        {
            throw new InputException(
                $"--out would replace '{path}', which the model is read from; choose another name");
        }

        Directory.CreateDirectory(Path.GetDirectoryName(target)!);
        Disk.WriteWhole(target, Encoding.UTF8.GetBytes(text));
    }
}
