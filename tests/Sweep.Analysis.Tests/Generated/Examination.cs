using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Tests.Faults;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Generated;

/// <summary>Puts one generated model to every command, and lists the answers that contradict one another.</summary>
internal sealed class Examination
{
    private static readonly SolverOptions Tight = new() { Method = SolverMethod.Stiff, RelativeTolerance = 1e-9 };

    private readonly GeneratedModel generated;
    private readonly Model model;
    private readonly ModelAnalysis analysis;

    public Examination(int seed)
    {
        generated = new GeneratedModel(seed);
        model = Model.Parse(generated.ToString());
        analysis = ModelAnalysis.Of(model);
        if (Answered(analysis))
        {
            var random = new Random(seed);
            Disguise(
                time: Math.Pow(10, (6 * random.NextDouble()) - 3), people: Math.Pow(10, (6 * random.NextDouble()) - 3));
            KeepTotals();
            var critical = Diagram();
            Sweep(critical);
            Attract();
            Settle();
        }
    }

    public List<string> Wrong { get; } = [];

    /// <summary>Where Sweep said that it had no answer.</summary>
    public List<string> Failures { get; } = [];

    private Equilibrium[] Stable => [.. analysis.Equilibria.Where(e => e.Stability == Stability.Stable)];

    private static bool IsNear(double a, double b, double tolerance = 1e-8) =>
        a.Equals(b) || Math.Abs(a - b) <= tolerance * Math.Abs(a);

    private void Expect(bool holds, string what)
    {
        if (!holds)
        {
            Wrong.Add(what);
        }
    }

    private bool Answered(ModelAnalysis answer)
    {
        Expect(
            !answer.Notes.Any(note => note.Contains("continuum", StringComparison.Ordinal)),
            "a continuum where there is none");
        var doubts = answer.Notes
            .Where(note => note.Contains("may be missing", StringComparison.Ordinal))
            .Append(answer.R0UndefinedReason).OfType<string>()
            .ToList();
        Failures.AddRange(doubts);
        return doubts.Count == 0;
    }

    private void Disguise(double time, double people)
    {
        var other = ModelAnalysis.Of(generated.Disguised(time, people, "x"));
        if (Answered(other))
        {
            Expect(IsNear(analysis.R0.Value, other.R0.Value), $"R0 is {analysis.R0}, and {other.R0} in disguise");
            bool HasTwin(Equilibrium e) => other.Equilibria.Any(twin => twin.Stability == e.Stability
                && e.State.All(state => IsNear(state.Value * people, twin.State["x" + state.Key])));
            Expect(
                other.Equilibria.Count == analysis.Equilibria.Count && analysis.Equilibria.All(HasTwin),
                $"{analysis.Equilibria.Count} equilibria, and {other.Equilibria.Count} others in disguise (time "
                    + $"{time}, people {people})");
        }
    }

    private void KeepTotals()
    {
        var family = new ModelFamily(model, new Dictionary<string, double>(), []);
        var start = model.States
            .Zip(family.Initial)
            .ToDictionary(state => state.First.Name, state => state.Second.Value);
        Expect(
            !generated.IsClosed
                || analysis.Equilibria.All(e =>
                    generated.Groups.All(hosts =>
                        IsNear(hosts.Sum(host => start[host]), hosts.Sum(host => e.State[host])))),
            "a total is lost");
    }

    private double? Diagram()
    {
        var present = generated.Values["beta"];
        var diagram = Bifurcation.Trace(model, "beta", from: present / 2, to: present);
        if (!diagram.IsComplete)
        {
            Failures.Add(diagram.Notes[0]);
            return null;
        }

        var shown = diagram.Branches
            .Where(branch => branch.Kind == BranchKind.Endemic)
            .SelectMany(branch => branch.Points)
            .Where(point => point.Parameter == present)
            .ToList();
        Expect(
            shown.Count == analysis.Endemic().Length
                && analysis.Endemic()
                    .All(e =>
                        shown.Exists(point =>
                            IsNear(e.Prevalence, point.Prevalence)
                                && point.IsStable == (e.Stability == Stability.Stable))),
            $"the diagram has {shown.Count} endemic equilibria, and the analysis {analysis.Endemic().Length} others");
        return diagram.CriticalR0;
    }

    private void Sweep(double? critical)
    {
        var stableEndemic = Stable.Where(e => e.Kind == EquilibriumKind.Endemic).ToList();
        var outcome = Stable.Length == 0 ? Outcome.Unstable
            : stableEndemic.Count == 0 ? Outcome.DiseaseFree
            : Stable.Length == 1 ? Outcome.Endemic
            : Outcome.Bistable;
        var level = stableEndemic.Count > 0 ? stableEndemic.Max(e => e.Prevalence)
            : analysis.Endemic().Length == 0 && analysis.R0 < 1 ? 0
            : double.NaN;
        string[] outputs =
        [
            "R0",
            "equilibria()",
            "outcome()",
            $"endemic({string.Join(" + ", generated.Infected)})",
            "R0c(beta)",
        ];
        double?[] expected = [analysis.R0, analysis.Endemic().Length, (int)outcome, level, critical];
        var row = Asking.Study(model, generated.Values, outputs);
        for (var k = 0; k < outputs.Length; k++)
        {
            if (row.Failures[k] != Failure.None)
            {
                Failures.Add($"{outputs[k]}: {row.Failures[k].Reason()}");
            }
            else if (expected[k] is { } value)
            {
                Expect(
                    IsNear(value, row[k]) || Math.Abs(value - row[k]) < 1e-12,
                    $"{outputs[k]} is {row[k]} when swept, and {value} when set");
            }
        }
    }

    // Moving a little of the scarcer of two states into the other keeps every total.
    private void Attract()
    {
        foreach (var stable in Stable.Where(e => e.Eigenvalues.Count > e.ConservedTotals))
        {
            var start = stable.State.ToDictionary(state => state.Key + "(0)", state => state.Value);
            var moved = stable.State["I0_0"] > 0
                ? 1e-4 * Math.Min(stable.State["I0_0"], stable.State["S0"])
                : 1e-12 * stable.State["S0"];
            start["S0(0)"] -= moved;
            start["I0_0(0)"] += moved;
            var slowest = -stable.Eigenvalues.Where(value => value != 0).Max(value => value.Real);
            var cycles = stable.Eigenvalues.Where(value => value.Real < 0).Max(value => value.Imaginary / -value.Real);
            if (cycles < 100 && Run(30 / slowest, start) is { } end)
            {
                Expect(
                    IsAt(stable, end.Last), $"a stable equilibrium with {stable.Prevalence} infected does not attract");
            }
        }
    }

    private void Settle()
    {
        var slowest = analysis.Equilibria
            .SelectMany(e => e.Eigenvalues)
            .Where(value => value != 0)
            .Min(value => Math.Abs(value.Real));
        if (Stable.Length > 0
            && Run(100 / slowest, []) is var (half, last)
            && half.All(state => IsNear(state.Value, last[state.Key], 1e-7)))
        {
            Expect(
                analysis.Equilibria.Any(e => IsAt(e, last)),
                $"a trajectory settles at {string.Join(" ", last)}, which is not listed");
        }
    }

    private static bool IsAt(Equilibrium equilibrium, Dictionary<string, double> end) =>
        equilibrium.State.All(state =>
            Math.Abs(state.Value - end[state.Key]) <= (1e-5 * state.Value) + (1e-9 * equilibrium.State.Values.Sum()));

    // A trajectory that cycles for so long takes too many steps, and then it has not settled.
    private (
        Dictionary<string, double> Half,
        Dictionary<string, double> Last)? Run(double until, Dictionary<string, double> start)
    {
        var trajectory = Simulation.Run(model, until, set: start, every: until / 2, solver: Tight);
        Dictionary<string, double> At(Index time) =>
            model.States.Zip(trajectory.Values).ToDictionary(state => state.First.Name, state => state.Second[time]);
        return trajectory.Failure is null ? (At(1), At(^1)) : null;
    }
}
