using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Trajectories;

/// <summary>Integrates a block's scenarios, and then again from the start, by the implicit method, those that turned stiff.</summary>
internal sealed class TrajectoryMeasurer(Integrator first, Lazy<Integrator> stiff) : IMeasurer
{
    private readonly LaneDriver firstDriver = new(first);
    private readonly List<int> scenarios = [];
    private LaneDriver? stiffDriver;

    /// <summary>The time and step size at which the last failed scenario stopped.</summary>
    public (double Time, double Step) LastFailure { get; private set; }

    public void Measure(ScenarioBlock block, CancellationToken cancellation)
    {
        scenarios.Clear();
        scenarios.AddRange(Enumerable.Range(0, block.Count));
        var driver = firstDriver;
        driver.Run(block, scenarios, cancellation);
        if (driver.TurnedStiff.Count > 0)
        {
            driver = stiffDriver ??= new LaneDriver(stiff.Value);
            driver.Run(block, firstDriver.TurnedStiff, cancellation);
        }

        LastFailure = driver.LastFailure;
    }
}
