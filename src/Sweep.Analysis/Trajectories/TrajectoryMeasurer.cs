using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// Integrates a block's scenarios. One that turns stiff, or begins to slide along a switch, starts again with an
/// integrator that can follow it.
/// </summary>
/// <param name="first">What every scenario begins with.</param>
/// <param name="integratorFor">Compiles an integrator, or gives the one that was compiled.</param>
internal sealed class TrajectoryMeasurer(Abilities first, Func<Abilities, Integrator> integratorFor) : IMeasurer
{
    // Each comes after all those that it adds to.
    private static readonly Abilities[] Order =
        [Abilities.None, Abilities.Stiff, Abilities.Sliding, Abilities.Stiff | Abilities.Sliding];

    private readonly Attempt[] attempts = Array.ConvertAll(Order, abilities => new Attempt(abilities));

    /// <summary>Why, when and at what step size the last failed scenario stopped.</summary>
    public (Failure Failure, double Time, double Step)? LastFailure { get; private set; }

    public void Measure(ScenarioBlock block, CancellationToken cancellation)
    {
        foreach (var attempt in attempts)
        {
            attempt.Scenarios.Clear();
        }

        var all = With(first).Scenarios;
        for (var scenario = 0; scenario < block.Count; scenario++)
        {
            all.Add(scenario);
        }

        foreach (var attempt in attempts)
        {
            if (attempt.Scenarios.Count > 0)
            {
                var driver = attempt.Driver ??= new LaneDriver(integratorFor(attempt.Abilities));
                driver.Run(block, attempt.Scenarios, cancellation);
                LastFailure = driver.LastFailure;
                foreach (var (scenario, needs) in driver.Unfinished)
                {
                    With(attempt.Abilities | needs).Scenarios.Add(scenario);
                }
            }
        }
    }

    private Attempt With(Abilities abilities) => attempts[Array.IndexOf(Order, abilities)];

    private sealed record Attempt(Abilities Abilities)
    {
        public List<int> Scenarios { get; } = [];

        public LaneDriver? Driver { get; set; }
    }
}
