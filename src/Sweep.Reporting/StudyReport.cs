using Sweep.Studies;

namespace Sweep.Reporting;

/// <summary>The report of <c>sweep run</c>.</summary>
public static class StudyReport
{
    /// <inheritdoc cref="BifurcationReport.Write"/>
    /// <param name="results">What to report.</param>
    /// <param name="folder">Where to write; it is made if it does not exist.</param>
    /// <param name="command">How to repeat the work, which the page shows as it is.</param>
    public static string Write(StudyResults results, string folder, string command)
    {
        ArgumentNullException.ThrowIfNull(results);
        return RunReport.Write(results.Run, folder, command);
    }
}
