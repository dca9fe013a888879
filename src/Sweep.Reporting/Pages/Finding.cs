using Sweep.Models;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Pages;

/// <summary>A sentence at the top of a report. A warning says what failed or cannot be trusted.</summary>
internal sealed record Finding(string Text, bool IsWarning = false)
{
    private const int MaxWarnings = 20;

    /// <summary>What was inferred about infection, for a report that rests on it.</summary>
    public static IEnumerable<Finding> OfInference(Model model) => model.Inference is { } inference
        ? [new Finding($"{string.Join(' ', inference.Sentences)} The section Model has the lines that state this.")]
        : [];

    /// <summary>The likely slips in a model, since whoever is sent the report never saw them in the terminal.</summary>
    public static IEnumerable<Finding> OfWarnings(IReadOnlyList<Diagnostic> warnings) => warnings.Take(MaxWarnings)
        .Select(warning => $"Check {Where(warning)}: {warning.Message.TrimEnd('.')}.")
        .Concat(warnings.Count > MaxWarnings ? [$"There are {Wording.Count(warnings.Count)} warnings in all."] : [])
        .Select(text => new Finding(text, IsWarning: true));

    private static string Where(Diagnostic warning) =>
        (warning.Line > 0 ? $"line {warning.Line} of " : "")
            + (Path.GetFileName(warning.File) is [_, ..] file ? file : "the model");
}
