using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>
/// Looks at trajectories as they pass. All that it knows of a lane is in the frame, so threads share it.
/// </summary>
internal abstract class Observer
{
    /// <summary>The formulas that it reads within steps.</summary>
    public virtual IEnumerable<Expr> Formulas => [];

    /// <summary>What it stores when the chosen lanes begin a scenario.</summary>
    public virtual IEnumerable<Store> Reset() => [];

    /// <summary>
    /// What it stores when the chosen lanes are at the start, on either side of a stop, or at the end.
    /// </summary>
    public virtual IEnumerable<Store> AtBoundary() => [];

    /// <summary>Whether it wants to see a step.</summary>
    public virtual Expr Alert(Instant before, Instant after) => 0;

    /// <summary>
    /// Looks into the last step of the lanes that raised its alert. It may end that step early, and returns the lanes
    /// in which it did. The observers after it then see the shorter step.
    /// </summary>
    public virtual int Examine(Frame frame, int alerted, LaneJobs jobs) => 0;

    /// <summary>Writes a finished lane's measures to the block.</summary>
    public virtual void Report(Frame frame, int lane, LaneJobs jobs)
    {
    }
}
