using System.CommandLine;
using Sweep.Cli.Commands;

namespace Sweep.Cli;

/// <summary>The commands of <c>sweep</c>, in the order that its help lists them.</summary>
internal static class Root
{
    public static Command Create() => new("sweep", "R0, equilibria, bifurcations and parameter sweeps for compartmental epidemic models.")
    {
        new InitCommand(),
        new RunCommand(),
        new AnalyzeCommand(),
        new SimulateCommand(),
        new BifurcateCommand(),
        new ModelsCommand(),
        new NodeCommand(),
        new StatusCommand(),
        new CertsCommand(),
    };
}
