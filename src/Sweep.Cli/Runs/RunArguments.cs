using System.CommandLine;
using Sweep.Actors;
using Sweep.Cli.Shell;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Results;

namespace Sweep.Cli.Runs;

/// <summary>The options of the commands that compute into a run folder, here or on a cluster.</summary>
internal sealed class RunArguments
{
    private readonly Option<string?> folder =
        CommonOptions.Out("The run folder; runs/ and the study's name if not given.");

    private readonly Option<bool> overwrite = new("--overwrite")
    {
        Description = "Replaces the files that an earlier run wrote there.",
    };

    private readonly Option<string?> workers =
        ClusterOptions.Workers("The threads of a local run; one for each processor if not given.");

    private readonly Option<string?> format = new("--format")
    {
        HelpName = "csv|parquet|none",
        Description = "How rows are stored; none keeps only the summaries.",
    };

    private readonly Option<bool> noReport = new("--no-report")
    {
        Description = "Leaves out the report and its figures.",
    };

    private readonly Option<string[]> set = CommonOptions.Set();
    private readonly Option<string?> contacts =
        ClusterOptions.Contacts("--cluster", "Runs on the cluster that these nodes belong to.");

    private readonly ClusterOptions cluster;

    public RunArguments(Command command)
    {
        Array.ForEach<Option>([folder, overwrite, workers, format, noReport, set, contacts], command.Add);
        cluster = new ClusterOptions(command);
    }

    public bool WantsReport(CommandContext context) => !context.Get(noReport);

    public string[] Set(CommandContext context) => context.Get(set) ?? [];

    public RunOptions Options(CommandContext context)
    {
        if (context.Get(contacts) is null && (context.Get(cluster.Certs) ?? context.Get(cluster.Config)) is not null)
        {
            throw new InputException("--certs and --config are for a run on a cluster; add --cluster HOST:PORT");
        }

        return new RunOptions
        {
            Folder = context.Get(folder),
            Overwrite = context.Get(overwrite),
            Workers = ClusterOptions.WorkerCount(context.Get(workers), min: 1),
            Format = context.Get(format)?.ToLowerInvariant() switch
            {
                null or "csv" => RowFormat.Csv,
                "parquet" => RowFormat.Parquet,
                "none" => RowFormat.None,
                var text => throw new InputException(
                    $"--format must be csv, parquet or none, not {Spelling.Quote(text)}"),
            },
            Cluster = context.Get(contacts),
            CertificatesFolder = context.Get(cluster.Certs),
            SettingsFile = context.Get(cluster.Config),
        };
    }
}
