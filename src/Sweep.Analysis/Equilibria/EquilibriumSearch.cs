using Sweep.Analysis.Branches;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Numerics.Continuation;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>How hard to look for equilibria that no threshold leads to.</summary>
/// <param name="Starts">About how often to start Newton's method.</param>
/// <param name="TrustsStructure">Whether to leave that out where the model's form allows only one branch.</param>
internal sealed record SearchEffort(int Starts, bool TrustsStructure)
{
    public static SearchEffort Study { get; } = new(16, TrustsStructure: true);

    /// <summary>For each of the values at which a diagram is checked.</summary>
    public static SearchEffort Diagram(int states) => new(Full(states).Starts / 20, TrustsStructure: false);

    /// <summary>A start costs about the square of the number of states.</summary>
    public static SearchEffort Full(int states) => new(Math.Clamp(200_000 / (1 + (states * states)), 8, 1000), TrustsStructure: false);
}

/// <summary>
/// One thread's means to find a scenario's non-negative equilibria. New infections are multiplied by a factor, which
/// gives every strain a threshold whatever R0 is. The branches from those thresholds are traced, and where the factor is
/// 1 they are equilibria of the model itself. Many starts then look for other branches, which are traced in turn.
/// </summary>
internal sealed class EquilibriumSearch
{
    public const int MaxFaces = 64;

    private const int MinStarts = 4;

    // Where infection needs infection, as when worms must mate, its upper branch is easier to find at a greater factor.
    private const double Boost = 30;

    // A flood starts this far above every size that the scenario names.
    private const double FloodMargin = 100;

    private readonly EquilibriumProgram program;
    private readonly EquilibriumSystem system;
    private readonly MultiStart multiStart;
    private readonly SlidingEquilibria[] sliding;
    private readonly Frame checkFrame;
    private readonly ReproductionSolver? solver;
    private readonly Conservation.Specializer<int> uninfectedLaws;

    public EquilibriumSearch(EquilibriumProgram program)
    {
        this.program = program;
        system = program.System;
        Equations = new SteadyStateEquations(program.InFactor);
        multiStart = new MultiStart(system, Equations);
        sliding = Array.ConvertAll(program.Sliding, border => new SlidingEquilibria(border));
        checkFrame = system.Check.CreateFrame();
        solver = program.Reproduction?.CreateSolver();
        uninfectedLaws = new(program.WithoutInfection, laws => laws.Length);
    }

    public EquilibriumSystem System => system;

    /// <summary>Loaded with the scenario of the last <see cref="Run"/>.</summary>
    public SteadyStateEquations Equations { get; }

    public EquilibriumSet Run(ReadOnlySpan<double> inputs, SearchEffort effort, CancellationToken cancellation)
    {
        Equations.Cancellation = cancellation;
        var found = Begin(inputs);
        var invasions = found.R0 >= 0 ? Strains.InFactor(system, Equations, found.DiseaseFree!, found.R0) : [];
        var limit = Far(invasions.Select(invasion => invasion.Point[^1]).Append(system.Structure.HasOneBranch ? 0 : Boost).Max());
        var space = new BranchSpace(system, Equations, new Bounds(0, double.PositiveInfinity), 1, factor => factor > limit);
        var network = ContinuationSettings.Attempt(quick: true, settings =>
        {
            var attempt = new BranchNetwork(space, settings);
            invasions.FindAll(invasion => !invasion.HasContinuum).ForEach(invasion => attempt.Depart(invasion));
            return attempt;
        });

        found.HasLostBranch = !Collect(found, network) || network.LostAt is not null;
        var isSettled = system.Structure.HasOneBranch && invasions is [{ IsSimple: true }] && !found.HasLostBranch;
        if (!(isSettled && effort.TrustsStructure) && system.Count > 0)
        {
            SearchWidely(found, network, [.. inputs], found.HasLostBranch ? Math.Max(effort.Starts, SearchEffort.Diagram(system.Count).Starts) : effort.Starts);
        }

        Verify(found, inputs);
        return found;
    }

    /// <summary>The factor to which a branch from this threshold is followed: well past 1, and until R0 is far above 1.</summary>
    public static double Far(double threshold) => Math.Max(2, ContinuationSettings.FarR0 * threshold);

    /// <summary>Takes the equilibria that were found on a scenario's only branch. Null if they do not settle the matter.</summary>
    public EquilibriumSet? Adopt(ReadOnlySpan<double> inputs, List<double[]> endemic)
    {
        var found = Begin(inputs);
        endemic.ForEach(point => found.Add(point, isDegenerate: false));
        Verify(found, inputs);
        return found is { Failure: Failure.None, UninfectedTotals: 0 } ? found : null;
    }

    public Verdict Judge(EquilibriumSet found, double[] point) => sliding.Length > 0 && found.Sliding.TryGetValue(point, out var onSwitch)
        ? new Verdict(onSwitch.Stability)
        : Equations.Judge(point, system.Prevalence(point) == 0 && system.IsInfected.Contains(true) ? found.UninfectedTotals : 0);

    private void Verify(EquilibriumSet found, ReadOnlySpan<double> inputs)
    {
        var hasEndemic = found.HasEndemicContinuum;
        foreach (var point in found.All().ToArray())
        {
            var failure = sliding.Length > 0 && found.Sliding.TryGetValue(point, out var onSwitch)
                ? system.Check.RunOnSwitch(checkFrame, inputs, onSwitch.Below, onSwitch.Above, Equations.Origin)
                : system.Check.Run(checkFrame, inputs, point, Equations.Origin);
            hasEndemic |= system.Prevalence(point) > 0;
            if (failure != Failure.None)
            {
                found.Failure = failure;
                found.Remove(point);
            }
        }

        // Infection can grow, the branch that it would grow along was lost, and no start made up for that.
        if (!hasEndemic && found is { HasLostBranch: true, R0: > 1, UninfectedTotals: 0 } && Judge(found, found.DiseaseFree!).Stability != Stability.Stable)
        {
            found.Failure = Failure.EquilibriumNotFound;
        }
    }

    private EquilibriumSet Begin(ReadOnlySpan<double> inputs)
    {
        var failure = Failure.None;
        if (solver is not null)
        {
            inputs.CopyTo(solver.Inputs);
            failure = solver.Solve();
        }

        var diseaseFree = solver is { HasDiseaseFreeState: true } ? system.PointOf(solver.DiseaseFreeState, 1) : null;
        var origin = diseaseFree ?? Initial([.. inputs]);
        var population = Population(origin);
        Equations.Load(inputs, origin);
        var found = new EquilibriumSet(system, population > 0 ? population : Math.Max(Population(Initial([.. inputs])), 1))
        {
            DiseaseFree = diseaseFree,
            R0 = solver?.R0 ?? double.NaN,
            ReproductionFailure = failure,
            UninfectedTotals = Math.Max(0, uninfectedLaws.At(inputs) - system.Laws.Length),
        };
        found.Isolated.AddRange(diseaseFree is null ? [] : [diseaseFree]);
        return found;
    }

    private static double Population(double[] point)
    {
        var sum = 0.0;
        foreach (var value in point.AsSpan(..^1))
        {
            sum += value;
        }

        return sum;
    }

    private double[] Initial(double[] inputs)
    {
        var values = system.Family.Varied.Zip(inputs).ToDictionary();
        return system.PointOf(ExprGraph.Evaluate(system.Family.Initial, input => values[input]), 1);
    }

    // Each is converged on the model's own equations before it counts. False if one was not.
    private bool Collect(EquilibriumSet found, BranchNetwork network)
    {
        var isWhole = true;
        foreach (var point in network.Branches.SelectMany(branch => branch.At(1)))
        {
            isWhole &= point is not null && (found.IsKnown(point) || multiStart.Polish(found, point, system.IsInfected));
        }

        return isWhole;
    }

    private void SearchWidely(EquilibriumSet found, BranchNetwork network, double[] inputs, int starts)
    {
        var structure = system.Structure;
        var initial = Initial(inputs);
        var faces = Faces.Within(Equations, system.MayBeAbsent, system.IsInfected, initial, found.Scale, program.Needs(inputs)).Take(MaxFaces + 1).ToList();
        found.HasUnsearchedFaces = faces.Count > MaxFaces;
        faces.AddRange(faces.Exists(face => !face.Contains(true)) ? [] : [new bool[system.Count]]);
        bool IsEndemic(bool[] empty) => empty.Zip(system.IsInfected).Contains((false, true));
        if (structure.HasPassiveHosts && found is { DiseaseFree: not null, UninfectedTotals: 0 })
        {
            faces = faces.FindAll(IsEndemic);
        }

        var flood = FloodMargin * inputs.Concat(initial).Append(found.Scale).Select(EquilibriumProgram.SizeOf).Append(program.LargestConstant).Max();
        var startsInFace = Math.Max(MinStarts, starts / Math.Max(faces.Count, 1));
        var boosted = new EquilibriumSet(system, found.Scale);
        multiStart.Follow(found, initial);
        foreach (var face in faces)
        {
            multiStart.Search(found, face, 1, startsInFace, flood);
            if (IsEndemic(face) && (structure.HasHigherOrderEntries || found.R0 == 0))
            {
                multiStart.Search(boosted, face, Boost, MinStarts, flood);
            }
        }

        multiStart.SearchBetween(found, starts / MinStarts);
        if (structure.IsEntry.Contains(true))
        {
            found.Isolated.Concat(boosted.Isolated).Where(point => system.Prevalence(point) > 0).ToList().ForEach(network.PassThrough);
            Collect(found, network);
        }

        foreach (var face in faces)
        {
            // Half the time on each side is as good a first guess as any.
            var guesses = multiStart.Starts(found, face, 0.5, Math.Max(startsInFace, SearchEffort.Study.Starts));
            foreach (var (point, onSwitch) in sliding.SelectMany(border => border.From(inputs, [.. Equations.Origin], guesses)).Where(next => !found.IsKnown(next.Point)))
            {
                found.Isolated.Add(point);
                found.Sliding[point] = onSwitch;
            }
        }
    }
}
