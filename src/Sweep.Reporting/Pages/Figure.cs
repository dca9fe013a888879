using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Pages;

/// <summary>A figure of a report. Its chart is made on demand, so that figures are worked out in parallel.</summary>
/// <param name="Name">What its files are named after; any text will do.</param>
/// <param name="Caption">How to read it.</param>
/// <param name="Chart">Makes the chart, or null if there turns out to be nothing to draw.</param>
internal sealed record Figure(string Name, string Caption, Func<IDrawable?> Chart);
