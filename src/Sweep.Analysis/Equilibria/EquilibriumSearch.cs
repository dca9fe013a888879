using Sweep.Analysis.Branches;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Numerics.Continuation;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// One thread's means to find a scenario's non-negative equilibria. New infections are multiplied by a factor, which
/// gives every strain a threshold whatever R0 is. The branches from those thresholds are traced, and where the factor
/// is 1 they are equilibria of the model itself. Many starts then look for other branches, which are traced in turn.
/// </summary>
internal sealed class EquilibriumSearch
{
    private readonly SteadyStateEquations equations;
    private readonly MultiStart multiStart;
    private readonly WideSearch wideSearch;
    private readonly Frame checkFrame;
    private readonly ReproductionSolver? solver;
    private readonly Conservation.Specializer<int> uninfectedLaws;

    public EquilibriumSearch(EquilibriumProgram program)
    {
        System = program.System;
        equations = new SteadyStateEquations(program.InFactor);
        multiStart = new MultiStart(System, equations);
        wideSearch = new WideSearch(program, equations, multiStart);
        checkFrame = System.Check.CreateFrame();
        solver = program.Reproduction?.CreateSolver();
        uninfectedLaws = new(program.WithoutInfection, laws => laws.Length);
    }

    public EquilibriumSystem System { get; }

    /// <summary>
    /// The factor to which a branch from this threshold is followed: well past 1, and until R0 is far above 1.
    /// </summary>
    public static double Far(double threshold) => Math.Max(2, ContinuationSettings.FarR0 * threshold);

    public EquilibriumSet Run(double[] inputs, SearchEffort effort, CancellationToken cancellation)
    {
        equations.Cancellation = cancellation;
        var found = Begin(inputs);
        var invasions = found.R0 >= 0 ? Strains.InFactor(System, equations, found.DiseaseFree!, found.R0) : [];
        var network = FollowThresholds(invasions);
        found.HasLostBranch = !Collect(found, network) || network.LostAt is not null;

        var isSettled = System.Structure.HasOneBranch && invasions is [{ IsSimple: true }] && !found.HasLostBranch;
        if (!(isSettled && effort.TrustsStructure) && System.Count > 0)
        {
            var minStarts = found.HasLostBranch ? SearchEffort.Diagram(System.Count).Starts : 0;
            var seeds = wideSearch.Run(found, inputs, Initial(inputs), Math.Max(effort.Starts, minStarts));
            if (System.Structure.IsEntry.Contains(true))
            {
                seeds.ForEach(network.PassThrough);
                Collect(found, network);
            }
        }

        Verify(found, inputs);
        return found;
    }

    /// <summary>
    /// Takes the equilibria that were found on a scenario's only branch. Null if they do not settle the matter.
    /// </summary>
    public EquilibriumSet? Adopt(double[] inputs, List<double[]> endemic)
    {
        var found = Begin(inputs);
        endemic.ForEach(point => found.Add(point, isDegenerate: false));
        Verify(found, inputs);
        return found is { Failure: Failure.None, UninfectedTotals: 0 } ? found : null;
    }

    /// <summary>Judges an equilibrium of the scenario that was searched last.</summary>
    public Verdict Judge(EquilibriumSet found, double[] point)
    {
        if (found.Sliding.TryGetValue(point, out var onSwitch))
        {
            return new Verdict(onSwitch.Stability);
        }

        var isDiseaseFree = System.Prevalence(point) == 0 && System.IsInfected.Contains(true);
        return equations.Judge(point, isDiseaseFree ? found.UninfectedTotals : 0);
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
        var origin = diseaseFree ?? Initial(inputs);
        equations.Load(inputs, origin);
        var population = origin[..^1].Sum();
        var found = new EquilibriumSet(System, population > 0 ? population : Math.Max(Initial(inputs)[..^1].Sum(), 1))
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

    private double[] Initial(double[] inputs)
    {
        var values = System.Family.Varied.Zip(inputs).ToDictionary();
        return System.PointOf(ExprGraph.Evaluate(System.Family.Initial, input => values[input]), 1);
    }

    private BranchNetwork FollowThresholds(List<Invasion> invasions)
    {
        var starts = invasions.Select(invasion => invasion.Point[^1]);
        var far = Far(starts.Append(System.Structure.HasOneBranch ? 0 : WideSearch.Boost).Max());
        var range = new Bounds(0, double.PositiveInfinity);
        var space = new BranchSpace(System, equations, range, ParameterScale: 1, factor => factor > far);
        return ContinuationSettings.Attempt(quick: true, settings =>
        {
            var network = new BranchNetwork(space, settings);
            foreach (var invasion in invasions.Where(invasion => !invasion.HasContinuum))
            {
                network.Depart(invasion);
            }

            return network;
        });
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

    private void Verify(EquilibriumSet found, double[] inputs)
    {
        var hasEndemic = found.HasEndemicContinuum;
        foreach (var point in found.All().ToArray())
        {
            var failure = found.Sliding.TryGetValue(point, out var onSwitch)
                ? System.Check.RunOnSwitch(checkFrame, inputs, onSwitch.Below, onSwitch.Above, equations.Origin)
                : System.Check.Run(checkFrame, inputs, point, equations.Origin);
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
