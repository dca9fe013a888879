using System.CommandLine;
using Sweep.Cli.Commands;

namespace Sweep.Cli;

/// <summary>The commands of <c>sweep</c>, in the order that its help lists them.</summary>
internal static class Root
{
    private const string Description =
        "R0, equilibria, bifurcations and parameter sweeps for compartmental epidemic models.";

    public static Command Create() => new("sweep", Description)
    {
        new InitCommand(),
        new ExploreCommand(),
        new RunCommand(),
        new FitCommand(),
        new AnalyzeCommand(),
        new SimulateCommand(),
        new BifurcateCommand(),
        new ModelsCommand(),
        new ConvertCommand(),
        new NodeCommand(),
        new StatusCommand(),
        new CancelCommand(),
        new CertsCommand(),
    };
}
