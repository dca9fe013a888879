using System.CommandLine;
using Sweep.Actors.Protocol;
using Sweep.Cli.Runs;
using Sweep.Cli.Shell;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Cli.Commands;

internal sealed class CancelCommand : SweepCommand
{
    /// <summary>Fewer characters of an id could match by chance.</summary>
    private const int MinIdLength = 8;

    private readonly Argument<string> run = new("RUN") { Description = "The run's name or id, as 'status' shows." };
    private readonly ClientOptions cluster;

    public CancelCommand()
        : base(
            "cancel",
            "Stops a run on a cluster. The command that started it can continue it.",
            "sweep cancel eta-zeta --cluster head:7400 --certs certs")
    {
        Add(run);
        cluster = new ClientOptions(this);
    }

    public override ExitCode Run(CommandContext context)
    {
        using var client = cluster.Start(context);
        var status = client.ConnectAsync(context.Cancellation).GetAwaiter().GetResult();
        var chosen = Choose(context.Get(run), status.Activity.Runs);
        client.CancelAsync(status.Contact, chosen.Run, context.Cancellation).GetAwaiter().GetResult();
        context.Terminal.Out.WriteLine($"Cancelled {chosen}. To continue it, run the command that started it again.");
        return ExitCode.Done;
    }

    private static RunView Choose(string typed, RunView[] runs)
    {
        bool Matches(RunView view) => view.Name == typed
            || (typed.Length >= MinIdLength && $"{view.Run}".StartsWith(typed, StringComparison.Ordinal));

        static string List(RunView[] views) => string.Concat(views.Select(view => $"\n  {view}"));

        return Array.FindAll(runs, Matches) switch
        {
            [var only] => only,
            [] => throw new InputException($"sweep cancel: the cluster has no run {Spelling.Quote(typed)}; "
                + (runs.Length == 0 ? "nothing is running" : "it has these:" + List(runs))),
            var several => throw new InputException(
                $"sweep cancel: several runs are named {Spelling.Quote(typed)}; give an id:{List(several)}"),
        };
    }
}
