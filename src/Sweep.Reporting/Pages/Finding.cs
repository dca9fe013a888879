using Sweep.Models;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Pages;

/// <summary>A sentence at the top of a report. A warning says what failed or cannot be trusted.</summary>
internal sealed record Finding(string Text, bool IsWarning = false)
{
    private const int MaxWarnings = 20;

    /// <summary>The likely slips in a model, since whoever is sent the report never saw them in the terminal.</summary>
    public static IEnumerable<Finding> OfWarnings(IReadOnlyList<Diagnostic> warnings) => warnings.Take(MaxWarnings)
        .Select(warning => $"Check line {warning.Line} of the model: {warning.Message.TrimEnd('.')}.")
        .Concat(warnings.Count > MaxWarnings ? [$"There are {Wording.Count(warnings.Count)} warnings in all."] : [])
        .Select(text => new Finding(text, IsWarning: true));
}
