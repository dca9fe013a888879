using System.CommandLine;
using Sweep.Actors.Cluster;
using Sweep.Actors.Protocol;
using Sweep.Cli.Runs;
using Sweep.Cli.Shell;
using Sweep.Models.Text;

namespace Sweep.Cli.Commands;

internal sealed class StatusCommand : SweepCommand
{
    private readonly Option<string?> contacts = ClusterOptions.Contacts("--cluster", "Nodes of the cluster; one that answers is enough.");
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly ClusterOptions cluster;

    public StatusCommand()
        : base("status", "Shows a cluster's members, its coordinator and its runs.", "sweep status --cluster 127.0.0.1:7400")
    {
        contacts.Required = true;
        Add(contacts);
        Add(json);
        cluster = new ClusterOptions(this);
    }

    public override ExitCode Run(CommandContext context)
    {
        var network = cluster.Network(context);
        var (view, activity) = ClusterClient.StatusAsync(Contact.ParseList(context.Get(contacts)!), network, context.Cancellation).GetAwaiter().GetResult();
        var members = view.Members.Select(member => (member, Array.FindLast(activity.Workers, worker => worker.Node == member.Address) ?? new(member.Address, 0, 0)));
        if (context.Get(json))
        {
            context.Terminal.Out.WriteLine(Json(network.Version, view.Coordinator, members, activity.Runs));
        }
        else
        {
            WriteText(context.Terminal.Out, view.Coordinator, members, activity.Runs);
        }

        return ExitCode.Done;
    }

    private static void WriteText(TextWriter output, string? coordinator, IEnumerable<(MemberView Member, WorkerView Worker)> members, RunView[] runs)
    {
        output.WriteLine($"Coordinator: {coordinator}\nMembers:");
        var width = members.Max(entry => entry.Member.Address.Length);
        foreach (var (member, worker) in members)
        {
            var state = member.Reachable ? member.State : "unreachable";
            output.WriteLine(
                $"  {member.Address.PadRight(width)}  {state}, {worker.Threads} worker{(worker.Threads == 1 ? "" : "s")}{(member.MayCoordinate ? ", may coordinate" : "")}");
        }

        output.WriteLine(runs.Length == 0 ? "Runs: none" : "Runs:");
        foreach (var run in runs)
        {
            output.WriteLine($"  {run.Name.ReplaceLineEndings(" ")}  {Spelling.Count(run.Done)} of {Spelling.Count(run.Total)} {run.Units}");
        }
    }

    private static string Json(string version, string? coordinator, IEnumerable<(MemberView Member, WorkerView Worker)> members, RunView[] runs) => JsonOutput.Of(json =>
    {
        json.Key("version").Text(version);
        json.Key("coordinator").Text(coordinator);
        json.Key("members").Objects(members, entry =>
        {
            json.Key("address").Text(entry.Member.Address);
            json.Key("state").Text(entry.Member.State);
            json.Key("reachable").Boolean(entry.Member.Reachable);
            json.Key("may_coordinate").Boolean(entry.Member.MayCoordinate);
            json.Key("workers").Number(entry.Worker.Threads);
            json.Key("chunks").Number(entry.Worker.Delivered);
        });
        json.Key("runs").Objects(runs, run =>
        {
            json.Key("id").Text(run.Run.ToString());
            json.Key("name").Text(run.Name);
            json.Key("done").Number(run.Done);
            json.Key("scenarios").Number(run.Total);
        });
    });
}
