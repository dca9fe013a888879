using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary><c>peak</c> and <c>peak_time</c> of one formula.</summary>
internal sealed class PeakObserver(LaneState lanes, Expr formula, bool hasLongSteps, MeasureColumn[] columns) : Observer
{
    private readonly PeakLocator peak = new(lanes, formula, hasLongSteps);

    public override IEnumerable<Expr> Formulas => [formula];

    public override IEnumerable<Store> Reset() => peak.Reset();

    public override IEnumerable<Store> AtBoundary() => peak.AtBoundary();

    public override Expr Alert(Instant before, Instant after) => peak.Alert(before, after);

    public override int Examine(Frame frame, int alerted, LaneJobs jobs)
    {
        peak.Locate(frame, alerted);
        return 0;
    }

    public override void Report(Frame frame, int lane, LaneJobs jobs)
    {
        var height = frame[peak.Height, lane];
        foreach (var (measure, column) in columns)
        {
            jobs.Set(
                column,
                lane,
                measure.Kind == MeasureKind.PeakTime && double.IsFinite(height) ? frame[peak.Time, lane] : height);
        }
    }
}
