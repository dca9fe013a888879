using System.CommandLine;
using Sweep.Actors.Cluster;
using Sweep.Actors.Protocol;
using Sweep.Cli.Runs;
using Sweep.Cli.Shell;
using Sweep.Models.Text;
using Sweep.Studies;
using Sweep.Studies.Formats;

namespace Sweep.Cli.Commands;

internal sealed class StatusCommand : SweepCommand
{
    private readonly ClientOptions cluster;
    private readonly Option<bool> json = CommonOptions.Json();
    private readonly Option<bool> check = new("--check")
    {
        Description = "Exits with code 1 unless there is a coordinator, a worker and no unreachable member.",
    };

    public StatusCommand()
        : base(
            "status",
            "Shows a cluster's members, its coordinator and its runs.",
            "sweep status --cluster 127.0.0.1:7400",
            "sweep status --cluster head:7400 --certs certs --check")
    {
        cluster = new ClientOptions(this);
        Add(json);
        Add(check);
    }

    public override ExitCode Run(CommandContext context)
    {
        using var client = cluster.Start(context);
        var status = client.ConnectAsync(context.Cancellation).GetAwaiter().GetResult();
        if (context.Get(json))
        {
            context.Terminal.Out.WriteLine(Json(status));
        }
        else
        {
            WriteText(context.Terminal.Out, status);
        }

        return context.Get(check) && status.Problems is [_, ..] problems
            ? throw new RunException("the cluster is not healthy: " + string.Join("; ", problems))
            : ExitCode.Done;
    }

    private static WorkerView WorkerOf(MemberView member, ClusterStatus status) =>
        Array.FindLast(status.Activity.Workers, worker => worker.Node == member.Address) ?? new(member.Address, 0, 0);

    private static void WriteText(TextWriter output, ClusterStatus status)
    {
        string[] Row(MemberView member) =>
        [
            member.Address,
            $"{(member.Reachable ? member.State : "unreachable")}, "
                + Spelling.Count(WorkerOf(member, status).Threads, "worker")
                + (member.MayCoordinate ? ", may coordinate" : ""),
        ];

        output.WriteLine($"Coordinator: {status.View.Coordinator}\nMembers:");
        TextTable.Write(output, [.. status.View.Members.Select(Row)], "  ");
        output.WriteLine(status.Activity.Runs.Length == 0 ? "Runs: none" : "Runs:");
        foreach (var run in status.Activity.Runs)
        {
            output.WriteLine($"  {run}");
        }
    }

    private static string Json(ClusterStatus status) => JsonWriter.Text(json =>
    {
        json.Key("version").Text(Studies.Runs.Product.Version);
        json.Key("coordinator").Text(status.View.Coordinator);
        json.Key("members").Objects(status.View.Members, member =>
        {
            var worker = WorkerOf(member, status);
            json.Key("address").Text(member.Address);
            json.Key("state").Text(member.State);
            json.Key("reachable").Boolean(member.Reachable);
            json.Key("may_coordinate").Boolean(member.MayCoordinate);
            json.Key("workers").Number(worker.Threads);
            json.Key("chunks").Number(worker.Delivered);
        });
        json.Key("runs").Objects(status.Activity.Runs, run =>
        {
            json.Key("id").Text(run.Run.ToString());
            json.Key("name").Text(run.Name);
            json.Key("done").Number(run.Done);
            json.Key("scenarios").Number(run.Total);
            json.Key("units").Text(run.Units);
        });
    });
}
