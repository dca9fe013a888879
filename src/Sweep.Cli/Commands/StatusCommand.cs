using System.CommandLine;
using System.Text;
using System.Text.Json;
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
            output.WriteLine($"  {run.Name.ReplaceLineEndings(" ")}  {Spelling.Count(run.Done)} of {Spelling.Count(run.Scenarios)} scenarios");
        }
    }

    private static string Json(string version, string? coordinator, IEnumerable<(MemberView, WorkerView)> members, RunView[] runs)
    {
        using var bytes = new MemoryStream();
        using var writer = new Utf8JsonWriter(bytes, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        writer.WriteStartObject();
        writer.WriteString("version", version);
        writer.WriteString("coordinator", coordinator);
        writer.WriteStartArray("members");
        foreach (var (member, worker) in members)
        {
            writer.WriteStartObject();
            writer.WriteString("address", member.Address);
            writer.WriteString("state", member.State);
            writer.WriteBoolean("reachable", member.Reachable);
            writer.WriteBoolean("may_coordinate", member.MayCoordinate);
            writer.WriteNumber("workers", worker.Threads);
            writer.WriteNumber("chunks", worker.Delivered);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        writer.WriteStartArray("runs");
        foreach (var run in runs)
        {
            writer.WriteStartObject();
            writer.WriteString("id", run.Run);
            writer.WriteString("name", run.Name);
            writer.WriteNumber("done", run.Done);
            writer.WriteNumber("scenarios", run.Scenarios);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
        writer.Flush();
        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
