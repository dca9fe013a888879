using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Studies.Tables;

/// <summary>What a study wants of its data.</summary>
/// <param name="Columns">The columns that its formulas name, and where each is first named.</param>
/// <param name="Until">The end of the run, if it has one.</param>
internal sealed record DataRequest(IReadOnlyDictionary<string, Place> Columns, double? Until)
{
    /// <summary>The model's date of time 0, if it has one.</summary>
    public DateTime? Origin { get; init; }

    /// <summary>
    /// Whether a formula counts a rise since the previous row. Rows without observations are then kept, since the
    /// count of the week after a missing one is still that of one week.
    /// </summary>
    public bool UsesPreviousRow { get; init; }

    /// <summary>Whether a formula has <c>increase(x)</c>, which depends on the times at which it is read.</summary>
    public static bool CountsFromPreviousRow(IEnumerable<Expr> formulas) =>
        ExprGraph.InOrder(formulas).Exists(node => node.Op == Op.Increase && node[1].IsZero);
}

/// <summary>The data columns that a study uses.</summary>
/// <param name="Observations">The columns, under the names that the study's formulas give.</param>
/// <param name="Start">The date of time 0, if there is one.</param>
internal sealed record StudyData(Observations Observations, DateTime? Start)
{
    /// <summary>How the times were read, such as "20 weeks, 8 November 2020 to 21 March 2021".</summary>
    public string Reading { get; init; } = "";

    /// <summary>What may have been read otherwise than the user meant.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>The path by which messages refer to the table.</summary>
    public string File { get; init; } = "";

    /// <summary>The line of the table that each row of the observations came from.</summary>
    public IReadOnlyList<int> Lines { get; init; } = [];
}
