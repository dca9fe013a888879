using Sweep.Analysis.Trajectories.Observers;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Analysis.Trajectories.Stops;
using Sweep.Kernels;
using Sweep.Numerics.Integrators;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// The kernels that integrate and observe one system by one method. A <see cref="LaneDriver"/> runs them.
/// </summary>
internal sealed class Integrator
{
    /// <param name="dynamics">The equations.</param>
    /// <param name="plan">The end time and the solver's options.</param>
    /// <param name="method">The adaptive method, or null for RK4.</param>
    /// <param name="createObservers">Makes what takes the measures.</param>
    /// <param name="columns">The result columns that a failed integration spoils.</param>
    /// <param name="width">The lanes of one vector.</param>
    public Integrator(
        Dynamics dynamics,
        TrajectoryPlan plan,
        IEmbeddedMethod? method,
        Func<LaneState, IEnumerable<Observer>> createObservers,
        int[] columns,
        int width)
    {
        // A step of RK4 is a short chain of dependent operations, so a second vector runs in its shadow.
        var builder =
            new KernelBuilder(width, vectors: method is null && width > 1 && RateCode.IsSmall(dynamics) ? 2 : 1);
        Until = plan.Until;
        Columns = columns;
        Lanes = new LaneState(builder, dynamics, method?.Dense ?? ExplicitStep.DenseFormOf(RungeKutta4.Method));
        Stops = StopKernels.AreNeededBy(dynamics) ? new StopKernels(Lanes, plan) : null;
        Observer[] cutting = Stops?.Sides is { } sides ? [new SwitchObserver(Lanes, sides)] : [];
        Observers = [.. cutting, .. createObservers(Lanes)];
        Samplers = [.. Observers.OfType<Sampler>()];

        var observers = new StepObservers(
            dynamics.ComponentsIn(Observers.SelectMany(observer => observer.Formulas)),
            (before, after) => Observers.Aggregate(Expr.Zero, (any, observer) => any | observer.Alert(before, after)));
        Stepper = method is null
            ? new FixedStepper(
                Lanes, plan.Solver.Step ?? throw new ArgumentException("RK4 needs a step.", nameof(plan)), observers)
            : new AdaptiveStepper(Lanes, method, plan, observers);

        var hasMoved = Lanes.Time.Value > Lanes.PreviousTime;
        Alerts = [.. Observers.Where(observer => observer.Formulas.Any())
            .Select(observer => (observer, builder.Add([], hasMoved & observer.Alert(Lanes.Before, Lanes.Now))))];
        AtBoundary = builder.Add(Observers.SelectMany(observer => observer.AtBoundary()));
        StandStill =
            builder.Add(Lanes.StandStill(dynamics.ComponentsIn(Samplers.SelectMany(sampler => sampler.Formulas))));
        Reset = builder.Add(
            [
                .. Lanes.State.Zip(
                    dynamics.Components, (slot, component) => slot.AssignIf(Lanes.IsChosen, component.Initial)),
                Lanes.Time.AssignIf(Lanes.IsChosen, 0), Lanes.Tried.AssignIf(Lanes.IsChosen, 0),
                Lanes.Stop.AssignIf(Lanes.IsChosen, Until),
                .. Observers.SelectMany(observer => observer.Reset()),
            ],
            dynamics.System.StartsNegative);
        Program = builder.Build();
    }

    public double Until { get; }

    public int[] Columns { get; }

    public KernelProgram Program { get; }

    public LaneState Lanes { get; }

    public IStepper Stepper { get; }

    /// <summary>What acts between steps; null for a smooth system.</summary>
    public StopKernels? Stops { get; }

    public Observer[] Observers { get; }

    public Sampler[] Samplers { get; }

    /// <summary>
    /// For each observer that looks into steps, a kernel that flags the lanes whose last step it wants.
    /// </summary>
    public (Observer Observer, Kernel Wants)[] Alerts { get; }

    /// <summary>
    /// Puts the chosen lanes at their initial state, and flags those where a population starts below zero.
    /// </summary>
    public Kernel Reset { get; }

    public Kernel AtBoundary { get; }

    /// <summary>
    /// Gives the chosen lanes a last step of no length, from which the samplers read the end of the run.
    /// </summary>
    public Kernel StandStill { get; }
}
