using System.CommandLine;
using Sweep.Cli.Shell;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Runs;

/// <summary>A command that computes a study into a run folder, shows its progress, and can be continued.</summary>
internal abstract class RunFolderCommand : SweepCommand
{
    private readonly Argument<string> study = new("STUDY");

    protected RunFolderCommand(string name, string description, string studyDescription, params string[] examples)
        : base(name, description, examples)
    {
        study.Description = studyDescription;
        Add(study);
        RunArguments = new RunArguments(this);
    }

    /// <summary>Time for a last checkpoint on a slow disk.</summary>
    public override TimeSpan TimeToStop => TimeSpan.FromSeconds(10);

    protected RunArguments RunArguments { get; }

    public sealed override ExitCode Run(CommandContext context)
    {
        using var display = new ProgressDisplay(context.Terminal, TimeProvider.System);
        var hooks = new RunHooks { Progress = display.Show, Notice = display.Notice, Command = context.AsTyped };
        try
        {
            return Run(context, context.Get(study), hooks, display);
        }
        catch (OperationCanceledException) when (display.HasStarted)
        {
            display.WriteLine("The work so far is saved; the same command continues it.");
            throw;
        }
    }

    protected static void WritePaths(TextWriter output, string folder)
    {
        output.WriteLine($"Results: {folder}");
        var report = Path.Combine(folder, RunFolder.ReportName);
        if (File.Exists(report))
        {
            output.WriteLine($"Report:  {report}");
        }
    }

    protected abstract ExitCode Run(CommandContext context, string path, RunHooks hooks, ProgressDisplay display);
}
