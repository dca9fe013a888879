using Sweep.Analysis.Effective;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Numerics.Graphs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Seasons;

/// <summary>The code for the periodic R0 of a family. Threads share it.</summary>
internal sealed class PeriodicProgram
{
    /// <summary>
    /// The most infected states, and the most others that they depend on. Each may take a pass of its own.
    /// </summary>
    public const int MaxStates = 512;

    /// <summary>The error of a step for R0 itself, which is wanted to seven digits.</summary>
    public const double Tolerance = 1e-9;

    /// <summary>The same for elasticities and thresholds, which come from differences of R0.</summary>
    public const double FineTolerance = 1e-11;

    // The searches that run side by side may hold about this many numbers in their passes.
    private const int MaxNumbersHeld = 1 << 20;
    private const int MaxSearches = 256;

    private static readonly Expr EventFault = Expr.Variable("#event fault");

    private readonly HashSet<Expr> relevant;

    /// <param name="family">A family whose model has a period.</param>
    /// <param name="among">The names of the infected states whose R0 is wanted; none for all of them.</param>
    /// <param name="tolerance">The relative error of a step.</param>
    /// <param name="lanes">The width of the kernels.</param>
    public PeriodicProgram(ModelFamily family, IReadOnlyCollection<string> among, double tolerance, int lanes)
    {
        var model = family.Model;
        model.RequireInfection();
        Family = family;
        TriesFastPath = tolerance >= Tolerance;
        State[] infected = [.. model.States.Where(state =>
            state.IsInfected && (among.Count == 0 || among.Contains(state.Name)))];
        RequireAtMost(model, infected.Length, "infected states");

        var window = new PeriodWindow(family);
        var infection = RareInfection.WithoutInfection(model, infected);
        MatrixEntry[][] jumps = [.. window.WrittenEvents.Select(infection.Jump)];
        var f = RareInfection.Rewrite(infection.F, window.Bind);
        var v = RareInfection.Rewrite(infection.V, window.Bind);
        var moves = RareInfection.Rewrite([.. jumps.SelectMany(jump => jump)], window.Bind);
        var (fault, eventFaults) = Faults(window, infection, jumps);

        var infectedSymbols = model.States.Where(state => state.IsInfected).Select(state => state.Symbol).ToHashSet();
        var triggers = window.System.Events
            .Where((_, k) =>
                window.WrittenEvents[k].Assignments.Any(assignment => infectedSymbols.Contains(assignment.Target)))
            .SelectMany(item => (item with { Assignments = [] }).Formulas);
        Expr[] needed = [.. f.Concat(v).Concat(moves).Select(entry => entry.Value), fault, .. eventFaults, .. triggers];
        Cycle = new CycleProgram(window, needed, lanes);
        RequireAtMost(model, Cycle.Symbols.Length, "uninfected states that infection depends on");
        Check = CheckOf(fault, eventFaults, lanes);

        var isActive = ActiveStates(infected.Length, f, [.. v, .. moves]);
        GrowthProgram? Growth(bool active) =>
            infected.Where((_, i) => isActive[i] == active).ToArray() is [_, ..] states
            ? new(
                window,
                Cycle,
                states.Length == infected.Length ? infection : RareInfection.WithoutInfection(model, states),
                tolerance,
                lanes)
            : null;
        Active = Growth(true);
        Passive = Growth(false);

        var startOf = window.Starts();
        var starts = Array.ConvertAll(Cycle.Symbols, symbol => startOf[symbol]);
        var repeats = Repetition.Condition(family);
        Scenario = new ScenarioCode(Cycle, family.Varied, starts, repeats, window.Duration, f, v);
        relevant = ExprGraph.Variables(
        [
            .. needed, .. starts, repeats, window.Duration,
            .. Cycle.System.States.Select(state => state.Rate),
            .. Cycle.System.Events.SelectMany(item => item.Formulas),
        ]);
        var size = family.Varied.Count + Cycle.Symbols.Length + infected.Length;
        MaxAtOnce = Math.Clamp(MaxNumbersHeld / size / size, lanes, MaxSearches);
    }

    public ModelFamily Family { get; }

    /// <summary>Whether the accuracy of <see cref="QuickWeightSearch"/> is enough.</summary>
    public bool TriesFastPath { get; }

    public ScenarioCode Scenario { get; }

    public CycleProgram Cycle { get; }

    /// <summary>Gives the number of a failure that shows along the cycle, or zero. Null if none can.</summary>
    public PassProgram? Check { get; }

    /// <summary>
    /// For the infected states on the way from one new infection to the next; null if there are none.
    /// </summary>
    public GrowthProgram? Active { get; }

    /// <summary>
    /// For the others, such as the isolated, which need only empty in the end; null if there are none.
    /// </summary>
    public GrowthProgram? Passive { get; }

    /// <summary>How many searches should run side by side.</summary>
    public int MaxAtOnce { get; }

    /// <summary>Whether R0 can depend on one of the varied inputs.</summary>
    public bool DependsOn(int input) => relevant.Contains(Family.Varied[input]);

    private static void RequireAtMost(Model model, int count, string what)
    {
        if (count > MaxStates)
        {
            throw model.PeriodPlace.Error(
                $"the periodic R0 is limited to {Spelling.Count(MaxStates)} {what}, "
                    + $"and this model has {Spelling.Count(count)}",
                "use fewer groups, or remove the 'period' line to take the rates at t = 0");
        }
    }

    // What breaks the conditions of Wang and Zhao (2008): between events, and at each event.
    private (Expr Between, Expr[] AtEvents) Faults(PeriodWindow window, RareInfection infection, MatrixEntry[][] jumps)
    {
        var signs = new SignChecks(window.Bind, new StateSigns(window.System).BoundsWithin);
        var rates = Family.Model.States
            .Where(state => state.IsInfected)
            .ToDictionary(state => state.Symbol, state => state.Rate);
        Expr Imports(ModelEvent item) =>
            signs.AnyIsNotZero([.. item.Assignments.Where(a => rates.ContainsKey(a.Target)).Select(a => a.Value)]);

        return (
            SignChecks.FirstOf(
                (signs.AnyIsNotZero([.. rates.Values]), Failure.NoDiseaseFreeState),
                (signs.AnyIsNegative(infection.F.Select(entry => entry.Value)), Failure.NegativeInfections),
                (signs.AnyIsNegative(infection.Transfers), Failure.UnstableTransitions)),
            [
                .. window.WrittenEvents.Zip(jumps, (item, jump) => SignChecks.FirstOf(
                    (Imports(item), Failure.NoDiseaseFreeState),
                    (signs.AnyIsNegative(jump.Select(entry => entry.Value)), Failure.UnstableTransitions))),
            ]);
    }

    private PassProgram? CheckOf(Expr fault, Expr[] eventFaults, int lanes)
    {
        if (fault.IsZero && Array.TrueForAll(eventFaults, atEvent => atEvent.IsZero))
        {
            return null;
        }

        var system = Cycle.System;
        var watched = system with
        {
            Held = [.. system.Held, new HeldValue(EventFault, 0)],
            Events = [.. system.Events.Zip(eventFaults, (item, atEvent) => atEvent.IsZero ? item : item with
            {
                Assignments =
                    [
                        .. item.Assignments,
                        .. PeriodWindow.Changes(item, [new(EventFault, Expr.Max(EventFault, atEvent))]),
                    ],
            })],
        };
        return new PassProgram(
            watched, [new Measure(MeasureKind.Peak) { Of = Expr.Max(fault, EventFault) }], Tolerance, lanes);
    }

    private static bool[] ActiveStates(int n, MatrixEntry[] infections, MatrixEntry[] moves)
    {
        var links = new bool[n * n];
        var isReached = new bool[n];
        var leadsOn = new bool[n];
        Array.ForEach(moves, entry => links[(entry.Row * n) + entry.Column] = true);
        foreach (var (row, column, _) in infections)
        {
            isReached[row] = true;
            leadsOn[column] = true;
        }

        Reachability.Spread(links, isReached);
        Reachability.Spread(links, leadsOn, upstream: true);
        return [.. isReached.Zip(leadsOn, (reached, leads) => reached && leads)];
    }
}
