using Sweep.Analysis.Branches;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// One thread's means to find a scenario's non-negative equilibria. New infections are multiplied by a factor, which
/// gives every strain a threshold whatever R0 is. The branches from those thresholds are traced, and where the factor
/// is 1 they are equilibria of the model itself. Many starts then look for other branches, which are traced in turn.
/// </summary>
internal sealed class EquilibriumSearch
{
    private readonly EquilibriumProgram program;
    private readonly SteadyStateEquations equations;
    private readonly MultiStart multiStart;
    private readonly Frame checkFrame;
    private readonly ReproductionSolver? solver;
    private readonly Conservation.Specializer<int> uninfectedLaws;
    private LaneTracer? tracer;
    private Frame? hurwitzFrame;

    public EquilibriumSearch(EquilibriumProgram program)
    {
        this.program = program;
        System = program.System;
        equations = new SteadyStateEquations(program.InFactor);
        multiStart = new MultiStart(program, equations);
        checkFrame = System.Check.CreateFrame();
        solver = program.Reproduction?.CreateSolver();
        uninfectedLaws = new(program.WithoutInfection, laws => laws.Length);
    }

    public EquilibriumSystem System { get; }

    private WideSearch WideSearch => field ??= new WideSearch(program, equations, multiStart);

    private Frame ValuesFrame => field ??= program.Values.CreateFrame();

    /// <summary>
    /// Searches some scenarios together, so that they can share the lanes. What is found in one depends on no other.
    /// </summary>
    public EquilibriumSet[] Run(double[][] scenarios, SearchEffort effort, CancellationToken cancellation)
    {
        equations.Cancellation = cancellation;
        var sets = Array.ConvertAll(scenarios, Begin);
        var ends = FollowAcrossLanes(sets);
        var open = new List<EquilibriumSet>();
        var networks = new List<BranchNetwork?>();
        for (var k = 0; k < sets.Length; k++)
        {
            var (network, end) = ends[k] is null ? FollowThresholds(sets[k]) : (null, ends[k]);
            if (!(effort.TrustsStructure && end is not null && IsOnlyBranch(sets[k], end)) && System.Count > 0)
            {
                open.Add(sets[k]);
                networks.Add(network);
            }
        }

        foreach (var (k, seeds) in (open.Count > 0 ? WideSearch.Run(open, effort) : []).Index())
        {
            FollowSeeds(open[k], networks[k], seeds);
        }

        Array.ForEach(sets, Verify);
        return sets;
    }

    /// <summary>Judges an equilibrium by its eigenvalues, where it has them.</summary>
    public Verdict Judge(EquilibriumSet found, double[] point)
    {
        if (found.Sliding.TryGetValue(point, out var onSwitch))
        {
            return new Verdict(onSwitch.Stability);
        }

        var isDiseaseFree = System.Prevalence(point) == 0 && System.IsInfected.Contains(true);
        found.LoadInto(equations);
        return equations.Judge(point, isDiseaseFree ? found.UninfectedTotals : 0);
    }

    /// <summary>
    /// The stability that <see cref="Judge"/> gives, found without the eigenvalues where it is clear.
    /// </summary>
    public Stability? StabilityOf(EquilibriumSet found, double[] point)
    {
        if (found.UninfectedTotals == 0
            && program.Hurwitz is { } test
            && test.Run(hurwitzFrame ??= test.CreateFrame(), found.Inputs, point) is { } clear)
        {
            return clear;
        }

        return Judge(found, point).Stability;
    }

    private EquilibriumSet Begin(double[] inputs)
    {
        var failure = Failure.None;
        if (solver is not null)
        {
            inputs.CopyTo(solver.Inputs);
            failure = solver.Solve();
        }

        var diseaseFree = solver is { HasDiseaseFreeState: true } ? System.PointOf(solver.DiseaseFreeState, 1) : null;
        var origin = diseaseFree ?? program.Values.Initial(ValuesFrame, inputs);
        var population = System.Population(origin);
        if (!(population > 0))
        {
            population = Math.Max(System.Population(program.Values.Initial(ValuesFrame, inputs)), 1);
        }

        var found = new EquilibriumSet(System, inputs, origin, population)
        {
            DiseaseFree = diseaseFree,
            R0 = solver?.R0 ?? double.NaN,
            ReproductionFailure = failure,
            UninfectedTotals = Math.Max(0, uninfectedLaws.At(inputs) - System.Laws.Length),
        };
        if (diseaseFree is not null)
        {
            found.Isolated.Add(diseaseFree);
        }

        return found;
    }

    // The factor to which branches are followed: well past 1, and until R0 is far above 1 for every threshold.
    private double Far(double threshold) => Math.Max(
        2, ContinuationSettings.FarR0 * Math.Max(threshold, System.Structure.HasOneBranch ? 0 : WideSearch.Boost));

    // Whether the model's form rules out any branch but the one that ends at this point.
    private bool IsOnlyBranch(EquilibriumSet found, double[] end) => System.Structure.HasOneBranch
        || (found.UninfectedTotals == 0 && program.Groups is { } groups && groups.AreDepleted(found.Origin, end));

    // Follows the branch of each scenario that has a single strain, and gives the far end of each that was ordinary.
    private double[]?[] FollowAcrossLanes(EquilibriumSet[] sets)
    {
        var ends = new double[]?[sets.Length];
        if (program.LaneTracer is not { } acrossLanes)
        {
            return ends;
        }

        tracer ??= new LaneTracer(acrossLanes);
        foreach (var batch in Enumerable.Range(0, sets.Length).Where(k => HasOneStrain(sets[k])).Chunk(tracer.Lanes))
        {
            for (var lane = 0; lane < batch.Length; lane++)
            {
                var found = sets[batch[lane]];
                double[] threshold = [.. found.Origin.AsSpan(..^1), 1 / found.R0];
                tracer.Load(lane, found.Inputs, threshold, new Bounds(0, Far(threshold[^1])), level: 1);
            }

            tracer.Run((1 << batch.Length) - 1);
            for (var lane = 0; lane < batch.Length; lane++)
            {
                var branch = tracer.Branches[lane];
                ends[batch[lane]] = Adopt(sets[batch[lane]], branch) ? [.. branch.End] : null;
            }
        }

        return ends;
    }

    private bool HasOneStrain(EquilibriumSet found)
    {
        if (found is not { R0: > 0, UninfectedTotals: 0 })
        {
            return false;
        }

        if (System.Structure.HasOneBranch)
        {
            return true;
        }

        found.LoadInto(equations);
        return Strains.At(System, equations, found.Origin).Count == 1;
    }

    private bool Adopt(EquilibriumSet found, OrdinaryBranch branch)
    {
        if (!branch.IsFollowed || branch.End[^1] < 0)
        {
            return false;
        }

        foreach (var point in branch.Crossings)
        {
            if (System.Check.Run(checkFrame, found.Inputs, point, found.Origin) != Failure.None)
            {
                return false;
            }
        }

        foreach (var point in branch.Crossings)
        {
            found.Add(point, isDegenerate: false);
        }

        return true;
    }

    // Also gives the branch's last point, if there is a single strain and its branch was followed to the end.
    private (BranchNetwork Network, double[]? End) FollowThresholds(EquilibriumSet found)
    {
        found.LoadInto(equations);
        var invasions = found.R0 >= 0 ? Strains.InFactor(System, equations, found.Origin, found.R0) : [];
        var far = Far(invasions.Select(invasion => invasion.Point[^1]).DefaultIfEmpty().Max());
        var range = new Bounds(0, double.PositiveInfinity);
        var space = new BranchSpace(System, equations, range, ParameterScale: 1, factor => factor > far);
        var network = ContinuationSettings.Attempt(quick: true, settings =>
        {
            var attempt = new BranchNetwork(space, settings);
            foreach (var invasion in invasions.Where(invasion => !invasion.HasContinuum))
            {
                attempt.Depart(invasion);
            }

            return attempt;
        });

        found.HasLostBranch = !Collect(found, network) || network.LostAt is not null;
        var isSingle = invasions is [{ IsSimple: true }] && !found.HasLostBranch;
        return (network, isSingle && network.Branches is [var first, ..] ? first.Points[^1].Coordinates : null);
    }

    // The branch through an equilibrium that only a start led to may hold more.
    private void FollowSeeds(EquilibriumSet found, BranchNetwork? network, List<double[]> seeds)
    {
        if (seeds.Count > 0 && System.Structure.IsEntry.Contains(true))
        {
            network ??= FollowThresholds(found).Network;
            found.LoadInto(equations);
            seeds.ForEach(network.PassThrough);
            Collect(found, network);
        }
    }

    // Each is converged on the model's own equations before it counts. False if one was not.
    private bool Collect(EquilibriumSet found, BranchNetwork network)
    {
        var isWhole = true;
        foreach (var point in network.Branches.SelectMany(branch => branch.At(1)))
        {
            isWhole &= point is not null
                && (found.IsKnown(point) || multiStart.Polish(found, point, System.IsInfected));
        }

        return isWhole;
    }

    private void Verify(EquilibriumSet found)
    {
        var hasEndemic = found.HasEndemicContinuum;
        foreach (var point in found.All().ToArray())
        {
            var failure = found.Sliding.TryGetValue(point, out var onSwitch)
                ? System.Check.RunOnSwitch(checkFrame, found.Inputs, onSwitch.Below, onSwitch.Above, found.Origin)
                : System.Check.Run(checkFrame, found.Inputs, point, found.Origin);
            hasEndemic |= System.Prevalence(point) > 0;
            if (failure != Failure.None)
            {
                found.Failure = failure;
                found.Remove(point);
            }
        }

        // Infection can grow, the branch that it would grow along was lost, and no start made up for that.
        if (!hasEndemic
            && found is { HasLostBranch: true, R0: > 1, UninfectedTotals: 0 }
            && Judge(found, found.DiseaseFree!).Stability != Stability.Stable)
        {
            found.Failure = Failure.EquilibriumNotFound;
        }
    }
}
