using Sweep.Analysis.Trajectories;
using Sweep.Models.Text;

namespace Sweep.Studies.Tables;

/// <summary>What a study wants of its data.</summary>
/// <param name="Columns">The columns that its formulas name, and where each is first named.</param>
/// <param name="Until">The end of the run, if it has one.</param>
internal sealed record DataRequest(IReadOnlyDictionary<string, Place> Columns, double? Until);

/// <summary>The data columns that a study uses.</summary>
/// <param name="Observations">The columns, under the names that the study's formulas give.</param>
/// <param name="Start">The date of time 0, if there is one.</param>
internal sealed record StudyData(Observations Observations, DateTime? Start);
