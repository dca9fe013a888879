using Sweep.Models;

namespace Sweep.Cli.Shell;

/// <summary>What every command says of its model on standard error, before its results.</summary>
internal static class ModelNotices
{
    public static void Write(Action<string> writeLine, IReadOnlyList<Diagnostic> warnings)
    {
        foreach (var warning in warnings)
        {
            writeLine($"warning: {warning}");
        }
    }
}
