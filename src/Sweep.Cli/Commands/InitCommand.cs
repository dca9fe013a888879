using System.CommandLine;
using Sweep.Cli.Shell;
using Sweep.Models;

namespace Sweep.Cli.Commands;

internal sealed class InitCommand : SweepCommand
{
    private const string ResourcePrefix = "examples/";

    private readonly Argument<string> folder = new("DIR")
    {
        Description = "The folder to write to. Files that are already there are kept.",
    };

    public InitCommand()
        : base("init", "Writes the example studies, their data and a model to edit.", "sweep init demo")
    {
        Add(folder);
    }

    public override ExitCode Run(CommandContext context)
    {
        var root = context.Get(folder);
        var output = context.Terminal.Out;
        if (CommonOptions.FolderProblem(root) is { } problem)
        {
            throw new InputException(problem);
        }

        var resources = typeof(InitCommand).Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal));
        foreach (var resource in resources.Order(StringComparer.Ordinal))
        {
            var path = Path.Combine([root, .. resource[ResourcePrefix.Length..].Split('/', '\\')]);
            output.WriteLine(TryCreate(path, resource) ? $"wrote {path}" : $"kept  {path} (it was already there)");
        }

        output.WriteLine();
        output.WriteLine(
            $"Run the first example:  sweep run {CommandContext.Quote(Path.Combine(root, "eta-zeta.toml"))}");
        output.WriteLine(
            $"Then edit a model:      sweep analyze {CommandContext.Quote(Path.Combine(root, "my.model"))}");
        return ExitCode.Done;
    }

    private static bool TryCreate(string path, string resource)
    {
        if (Path.Exists(path))
        {
            return false;
        }

        // Written aside first: half a file, left by a full disk, would be kept by the next attempt.
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        var partial = $"{path}.{Path.GetRandomFileName()}";
        try
        {
            using (var file = File.Create(partial))
            using (var content = typeof(InitCommand).Assembly.GetManifestResourceStream(resource)!)
            {
                content.CopyTo(file);
            }

            File.Move(partial, path, overwrite: false);
            return true;
        }
        finally
        {
            File.Delete(partial);
        }
    }
}
