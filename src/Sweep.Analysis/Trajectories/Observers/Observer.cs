using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>Takes measures from trajectories as they pass. All that it knows of a lane is in the frame, so threads share it.</summary>
internal abstract class Observer
{
    /// <summary>The formulas that it reads within steps.</summary>
    public virtual IEnumerable<Expr> Formulas => [];

    /// <summary>What it stores when the chosen lanes begin a scenario.</summary>
    public virtual IEnumerable<Store> Reset() => [];

    /// <summary>What it stores when the chosen lanes are at the start, at either side of a switch time, or at the end.</summary>
    public virtual IEnumerable<Store> AtBoundary() => [];

    /// <summary>Whether it wants to see a step.</summary>
    public virtual Expr Alert(Instant before, Instant after) => 0;

    /// <summary>Looks into the last step of the lanes that raised its alert.</summary>
    public virtual void Examine(Frame frame, int alerted, LaneJobs jobs)
    {
    }

    /// <summary>Writes a finished lane's measures to the block.</summary>
    public abstract void Report(Frame frame, int lane, LaneJobs jobs);
}

/// <summary>Which scenario of a block each lane is working on.</summary>
internal sealed class LaneJobs(ScenarioBlock block, int lanes)
{
    public ScenarioBlock Block => block;

    public int[] Scenarios { get; } = new int[lanes];

    public void SetMissing(int column, int lane) => block.Result(column)[Scenarios[lane]] = double.NaN;

    public void Fail(int column, int lane, Failure failure) => block.Fail(column, Scenarios[lane], failure);

    public void Set(int column, int lane, double value)
    {
        if (double.IsFinite(value))
        {
            block.Result(column)[Scenarios[lane]] = value;
            // A first attempt that then turned stiff may have left a failure here.
            block.Failures(column)[Scenarios[lane]] = Failure.None;
        }
        else
        {
            Fail(column, lane, Failure.NotANumber);
        }
    }
}
