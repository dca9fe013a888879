using Sweep.Analysis.Trajectories.Observers;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Numerics.Integrators;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>The kernels that integrate and watch one system by one method. A <see cref="LaneDriver"/> runs them.</summary>
internal sealed class Integrator
{
    /// <param name="dynamics">The equations.</param>
    /// <param name="plan">The end time and the solver's options.</param>
    /// <param name="method">The adaptive method, or null for RK4.</param>
    /// <param name="createObservers">Makes what takes the measures.</param>
    /// <param name="columns">The result columns that a failed integration spoils.</param>
    /// <param name="width">The lanes of one vector.</param>
    public Integrator(
        Dynamics dynamics, TrajectoryPlan plan, IEmbeddedMethod? method, Func<LaneState, IEnumerable<Observer>> createObservers, int[] columns, int width)
    {
        // A step of RK4 is a short chain of dependent operations, so a second vector runs in its shadow.
        var builder = new KernelBuilder(width, vectors: method is null && width > 1 && RateCode.IsSmall(dynamics) ? 2 : 1);
        Until = plan.Until;
        Columns = columns;
        Inputs = builder.Fixed(dynamics.Family.Varied);
        Phase = builder.Fixed([SwitchTimes.Phase]).First;
        Lanes = new LaneState(builder, dynamics, method?.DenseTerms ?? ExplicitStep.DenseTerms(RungeKutta4.Method));
        Observers = [.. createObservers(Lanes)];

        var read = ExprGraph.Variables(Observers.SelectMany(observer => observer.Formulas));
        var observers = new StepObservers(
            [.. Enumerable.Range(0, dynamics.Symbols.Length).Where(i => read.Contains(dynamics.Symbols[i]))],
            (before, after) => Observers.Aggregate(Expr.Zero, (any, observer) => any | observer.Alert(before, after)));
        Stepper = method is null
            ? new FixedStepper(Lanes, plan.Solver.Step ?? throw new ArgumentException("RK4 needs a step.", nameof(plan)), observers)
            : new AdaptiveStepper(Lanes, method, plan, observers);

        var hasMoved = Lanes.Time.Value > Lanes.PreviousTime;
        Alerts = [.. Observers.Where(observer => observer.Formulas.Any())
            .Select(observer => (observer, builder.Add([], hasMoved & observer.Alert(Lanes.Before, Lanes.Now))))];
        AtBoundary = builder.Add(Observers.SelectMany(observer => observer.AtBoundary()));
        Reset = builder.Add(
            [
                .. Lanes.State.Zip(dynamics.Components, (slot, component) => slot.AssignIf(Lanes.IsChosen, component.Initial)),
                Lanes.Time.AssignIf(Lanes.IsChosen, 0), Lanes.Tried.AssignIf(Lanes.IsChosen, 0),
                .. Observers.SelectMany(observer => observer.Reset()),
            ],
            dynamics.Components.Where(component => component.IsNonNegative)
                .Aggregate(Expr.Zero, (any, component) => any | (component.Initial < -1e-12 * dynamics.Population)));
        SwitchSlots = builder.Results(dynamics.SwitchesAt.Count);
        FindSwitches = builder.Add(SwitchSlots.Assign(dynamics.SwitchesAt));
        Program = builder.Build();
    }

    public double Until { get; }

    public int[] Columns { get; }

    public KernelProgram Program { get; }

    public Slots Inputs { get; }

    /// <summary>The slot of <see cref="SwitchTimes.Phase"/>.</summary>
    public int Phase { get; }

    public LaneState Lanes { get; }

    public IStepper Stepper { get; }

    public Observer[] Observers { get; }

    /// <summary>For each observer that looks into steps, a kernel that flags the lanes whose last step it wants.</summary>
    public (Observer Observer, Kernel Wants)[] Alerts { get; }

    /// <summary>Puts the chosen lanes at their initial state, and flags those where a population starts below zero.</summary>
    public Kernel Reset { get; }

    public Kernel AtBoundary { get; }

    public Kernel FindSwitches { get; }

    public Slots SwitchSlots { get; }
}
