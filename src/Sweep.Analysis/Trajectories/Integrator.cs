using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Analysis.Trajectories.Watching;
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
    /// <param name="createWatchers">Makes what takes the measures.</param>
    /// <param name="columns">The result columns that a failed integration spoils.</param>
    /// <param name="width">The lanes of one vector.</param>
    public Integrator(
        Dynamics dynamics, TrajectoryPlan plan, IEmbeddedMethod? method, Func<LaneState, IEnumerable<Watcher>> createWatchers, int[] columns, int width)
    {
        // A step of RK4 is a short chain of dependent operations, so a second vector runs in its shadow.
        var builder = new KernelBuilder(width, vectors: method is null && width > 1 && RateCode.IsSmall(dynamics) ? 2 : 1);
        (Until, Columns) = (plan.Until, columns);
        Inputs = builder.Fixed(dynamics.Family.Varied);
        Phase = builder.Fixed([SwitchTimes.Phase]).First;
        Lanes = new LaneState(builder, dynamics, method?.DenseTerms ?? ExplicitStep.DenseTerms(RungeKutta4.Method));
        Watchers = [.. createWatchers(Lanes)];

        var read = ExprGraph.Variables(Watchers.SelectMany(watcher => watcher.Formulas));
        var audience = new Audience(
            [.. Enumerable.Range(0, dynamics.Symbols.Length).Where(i => read.Contains(dynamics.Symbols[i]))],
            (before, after) => Watchers.Aggregate(Expr.Zero, (any, watcher) => any | watcher.Alert(before, after)));
        Stepper = method is null
            ? new FixedStepper(Lanes, plan.Solver.Step ?? throw new ArgumentException("RK4 needs a step.", nameof(plan)), audience)
            : new AdaptiveStepper(Lanes, method, plan, audience);

        var hasMoved = Lanes.Time.Value > Lanes.PreviousTime;
        Alerts = [.. Watchers.Where(watcher => watcher.Formulas.Any())
            .Select(watcher => (watcher, builder.Add([], hasMoved & watcher.Alert(Lanes.Before, Lanes.Now))))];
        AtBoundary = builder.Add(Watchers.SelectMany(watcher => watcher.AtBoundary()));
        Reset = builder.Add(
            [
                .. Lanes.State.Zip(dynamics.Components, (cell, component) => cell.AssignIf(Lanes.IsChosen, component.Initial)),
                Lanes.Time.AssignIf(Lanes.IsChosen, 0), Lanes.Tried.AssignIf(Lanes.IsChosen, 0),
                .. Watchers.SelectMany(watcher => watcher.Reset()),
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

    public Watcher[] Watchers { get; }

    /// <summary>For each watcher that looks into steps, a kernel that flags the lanes whose last step it wants.</summary>
    public (Watcher Watcher, Kernel Wants)[] Alerts { get; }

    /// <summary>Puts the chosen lanes at their initial state, and flags those where a population starts below zero.</summary>
    public Kernel Reset { get; }

    public Kernel AtBoundary { get; }

    public Kernel FindSwitches { get; }

    public Slots SwitchSlots { get; }
}
