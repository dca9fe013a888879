using Sweep.Analysis;
using Sweep.Reporting.Analyses;
using Sweep.Reporting.Equations;
using Sweep.Reporting.Pages;

namespace Sweep.Reporting;

/// <summary>The report of <c>sweep analyze</c>.</summary>
public static class AnalysisReport
{
    /// <inheritdoc cref="BifurcationReport.Write"/>
    /// <param name="analysis">What to report.</param>
    /// <param name="folder">Where to write; it is made if it does not exist.</param>
    /// <param name="command">How to repeat the work, which the page shows as it is.</param>
    public static string Write(ModelAnalysis analysis, string folder, string command)
    {
        var page = new Page(
            "Analysis",
            analysis.Model.Name,
            "R0, what it depends on, and the equilibria with their stability.",
            [.. AnalysisFindings.Of(analysis)],
            [.. AnalysisFigures.Of(analysis)],
            [
                .. AnalysisTables.Of(analysis),
                .. ModelSections.Of(analysis.Model, ModelSections.Given(analysis.Set), command),
            ]);
        return PageWriter.Write(page, folder);
    }
}
