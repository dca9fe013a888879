using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// Finds a scenario's endemic equilibria with no guess. New infections are multiplied by a factor, which gives every
/// strain a threshold whatever R0 is; the branches from those thresholds are traced; and where the factor is 1 they
/// are equilibria of the model itself. An equilibrium on none of those branches is missed.
/// </summary>
internal sealed class EndemicSearch
{
    private const double FarFactor = 1e3;

    private readonly int n;
    private readonly BranchExplorer explorer;
    private readonly StrainOnset onset;
    private readonly BranchSet found;
    private readonly double[] diseaseFree;
    private double farthest;

    /// <summary>Takes a program from <see cref="CurveProgram.InFactor"/>, which threads may share.</summary>
    public EndemicSearch(CurveProgram program)
    {
        n = program.System.Count;
        explorer = new BranchExplorer(new EquilibriumCurve(program), factor => factor > farthest);
        onset = new StrainOnset(explorer.Curve, explorer.Invasion);
        found = new BranchSet(n);
        diseaseFree = new double[n];
    }

    public int Count => found.PointCount;

    /// <summary>An equilibrium, over the states of the program's system.</summary>
    public ReadOnlySpan<double> this[int index] => found[index][..n];

    /// <summary>Searches at the family's varied inputs, given the disease-free state over all of the model's states.</summary>
    /// <returns><see cref="Failure.NoEndemicBranch"/> if infection only uses up a stock that nothing restores.</returns>
    public Failure Run(ReadOnlySpan<double> inputs, ReadOnlySpan<double> diseaseFreeState)
    {
        explorer.Curve.Load(inputs, diseaseFreeState, diseaseFree);
        var failure = Failure.None;
        foreach (var settings in WalkSettings.Attempts(quick: true))
        {
            found.Clear();
            failure = Explore(settings);
            if (!Collect() && failure == Failure.None)
            {
                failure = Failure.BranchLost;
            }

            if (failure != Failure.BranchLost)
            {
                break;
            }
        }

        return failure;
    }

    private Failure Explore(WalkSettings settings)
    {
        explorer.Reset(settings, 0, double.PositiveInfinity);
        onset.Begin(diseaseFree);
        var failure = Failure.None;
        for (var entry = 0; entry < n && failure == Failure.None; entry++)
        {
            if (!explorer.Curve.System.IsEntry[entry] || !onset.Find(entry))
            {
                continue;
            }

            failure = explorer.Invasion.Respond();
            if (failure == Failure.None && (explorer.Invasion.IsCrossing || onset.Balance(entry, settings.Start)))
            {
                farthest = FarFactor * Math.Max(1, explorer.Invasion.Point[n]);
                failure = explorer.Depart(heading: 0, notPast: 1);
            }
        }

        return failure;
    }

    private bool Collect()
    {
        var (branches, segment) = (explorer.Branches, explorer.Segment);
        for (var branch = 0; branch < branches.Count; branch++)
        {
            explorer.Revisit(branch);
            for (var point = branches.First(branch); point < branches.Last(branch); point++)
            {
                if (branches.ParameterAt(point) < 1 == branches.ParameterAt(point + 1) < 1)
                {
                    continue;
                }

                segment.Span(branches[point], branches[point + 1]);
                if (!segment.FindLevel(n, 1))
                {
                    return false;
                }

                Keep(segment.Point, branches.Floors(branch));
            }
        }

        return true;
    }

    private void Keep(Span<double> equilibrium, ReadOnlySpan<double> floors)
    {
        for (var known = 0; known < Count; known++)
        {
            var isSame = true;
            for (var i = 0; i < n; i++)
            {
                isSame &= Math.Abs(found[known][i] - equilibrium[i]) <= 1e-7 * (Math.Abs(equilibrium[i]) + floors[i]);
            }

            if (isSame)
            {
                return;
            }
        }

        BranchSet.ClearRounding(equilibrium[..n], floors);
        found.Add(equilibrium);
    }
}
