using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Watching;

/// <summary><c>peak</c> and <c>peak_time</c> of one formula.</summary>
internal sealed class PeakWatcher(LaneState lanes, Expr formula, bool hasLongSteps, MeasureColumn[] columns) : Watcher
{
    private readonly Summit summit = new(lanes, formula, hasLongSteps);

    public override IEnumerable<Expr> Formulas => [formula];

    public override IEnumerable<Store> Reset() => summit.Reset();

    public override IEnumerable<Store> AtBoundary() => summit.AtBoundary();

    public override Expr Alert(Instant before, Instant after) => summit.Alert(before, after);

    public override void Examine(Frame frame, int alerted, LaneJobs jobs) => summit.Climb(frame, alerted);

    public override void Report(Frame frame, int lane, LaneJobs jobs)
    {
        var height = frame[summit.Height, lane];
        foreach (var (measure, column) in columns)
        {
            jobs.Set(column, lane, measure.Kind == MeasureKind.PeakTime && double.IsFinite(height) ? frame[summit.Time, lane] : height);
        }
    }
}
