using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using System.Net;
using Sweep.Cli.Shell;
using Sweep.Explorer;
using Sweep.Models;

namespace Sweep.Cli.Commands;

internal sealed class ExploreCommand : SweepCommand
{
    private readonly Argument<string?> subject = new("STUDY or MODEL")
    {
        Description = "A study, a fit, a model, an SBML file or a built-in model's name. By default, a built-in model.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<int?> port = new("--port")
    {
        HelpName = "N",
        Description = "The port to listen on, at 127.0.0.1. By default it is any free one.",
    };

    private readonly Option<bool> noOpen =
        new("--no-open") { Description = "Prints the address and opens no browser." };

    public ExploreCommand()
        : base(
            "explore",
            "Opens a live map of a study or a model in your browser.",
            "sweep explore demo/eta-zeta.toml",
            "sweep explore sveiqmr-capacity --port 8400 --no-open")
    {
        Add(subject);
        Add(port);
        Add(noOpen);
    }

    public override ExitCode Run(CommandContext context)
    {
        if (context.Get(port) is < IPEndPoint.MinPort or > IPEndPoint.MaxPort)
        {
            throw new InputException($"--port must be from {IPEndPoint.MinPort} to {IPEndPoint.MaxPort}");
        }

        var terminal = context.Terminal;
        using var server = new ExplorerServer(context.Get(subject), context.Get(port) ?? 0);
        terminal.Out.WriteLine(server.Address);
        terminal.Out.Flush();
        terminal.Error.WriteLine(!context.Get(noOpen) && TryOpen(server.Address)
            ? "The explorer is at this address, which is opening in your browser. Ctrl-C stops it."
            : "Open this address in a browser on this machine. Ctrl-C stops the explorer.");
        context.Cancellation.WaitHandle.WaitOne();
        return ExitCode.Done;
    }

    private static bool TryOpen(string address)
    {
        // Without a desktop, Linux would start a text browser in this terminal.
        string[] displays = ["DISPLAY", "WAYLAND_DISPLAY", "BROWSER"];
        if (OperatingSystem.IsLinux() && displays.All(name => Environment.GetEnvironmentVariable(name) is null or ""))
        {
            return false;
        }

        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
            return true;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }
}
