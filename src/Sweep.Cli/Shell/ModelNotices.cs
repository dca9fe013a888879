using Sweep.Models;

namespace Sweep.Cli.Shell;

/// <summary>What every command says of its model on standard error, before its results.</summary>
internal static class ModelNotices
{
    /// <param name="writeLine">Writes a line to standard error.</param>
    /// <param name="warnings">The likely slips in the model.</param>
    /// <param name="inference">What was inferred about infection, if the results rest on it.</param>
    public static void Write(Action<string> writeLine, IReadOnlyList<Diagnostic> warnings, Inference? inference = null)
    {
        foreach (var warning in warnings)
        {
            writeLine($"warning: {warning}");
        }

        if (inference is not null)
        {
            var sentences = string.Join(' ', inference.Sentences);
            writeLine($"note: {sentences} To state this yourself, add these lines to the model:");
            foreach (var line in inference.Lines)
            {
                writeLine("  " + line);
            }
        }
    }
}
