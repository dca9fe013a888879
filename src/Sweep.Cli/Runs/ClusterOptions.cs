using System.CommandLine;
using System.Globalization;
using Sweep.Actors;
using Sweep.Actors.Cluster;
using Sweep.Cli.Shell;
using Sweep.Models;

namespace Sweep.Cli.Runs;

/// <summary>The options of every command that meets a cluster.</summary>
internal sealed class ClusterOptions
{
    public ClusterOptions(Command command, string insecure = "Connects without TLS, as happens without --certs.")
    {
        Insecure.Description = insecure;
        command.Add(Certs);
        command.Add(Insecure);
        command.Add(Config);
        command.Validators.Add(result =>
        {
            if (result.GetResult(Certs) is not null && result.GetResult(Insecure) is { Implicit: false })
            {
                result.AddError("--certs and --insecure contradict each other; give one");
            }
        });
    }

    public Option<string?> Certs { get; } = new("--certs")
    {
        HelpName = "DIR",
        Description = "The cluster's certificates, from 'sweep certs'.",
    };

    public Option<bool> Insecure { get; } = new("--insecure");

    public Option<string?> Config { get; } = new("--config")
    {
        HelpName = "FILE",
        Description = "Overrides some of the built-in cluster settings.",
    };

    public static Option<string?> Contacts(string name, string description) =>
        new(name) { HelpName = "HOST:PORT,…", Description = description };

    public static Option<string?> Workers(string description) =>
        new("--workers") { HelpName = "N", Description = description };

    public static int WorkerCount(string? text, int min)
    {
        if (text is null)
        {
            return Environment.ProcessorCount;
        }

        const int Max = RunOptions.MaxWorkers;
        return int.TryParse(text, CultureInfo.InvariantCulture, out var count) && count >= min && count <= Max
            ? count
            : throw new InputException(
                FormattableString.Invariant($"--workers must be a whole number from {min} to {Max:N0}, not '{text}'"));
    }

    public Network Network(CommandContext context) =>
        Actors.Cluster.Network.Load(context.Get(Certs), context.Get(Config));
}
