using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Trajectories.Observers;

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
        }
        else
        {
            Fail(column, lane, Failure.NotANumber);
        }
    }
}
