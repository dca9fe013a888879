using System.Numerics;
using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;

namespace Sweep.Analysis.Equilibria;

/// <summary><c>endemic(x)</c>: x at the stable endemic equilibrium with the most infected, or at the disease-free state if there is none.</summary>
internal sealed class EndemicMeasures(ModelFamily family, IReadOnlyList<MeasureColumn> measures) : IMeasureProgram
{
    private const int Starts = 24;

    private readonly EquilibriumProgram program = new(family, new ReproductionProgram(family), [.. measures.Select(m => m.Measure.Of)]);

    public IMeasurer CreateMeasurer() => new Measurer(program, measures);

    private sealed class Measurer(EquilibriumProgram program, IReadOnlyList<MeasureColumn> measures) : IMeasurer
    {
        private readonly EquilibriumSearch search = new(program);
        private readonly Complex[] eigenvalues = new Complex[program.States.Count];

        public void Measure(ScenarioBlock block, CancellationToken cancellation)
        {
            for (var scenario = 0; scenario < block.Count; scenario++)
            {
                cancellation.ThrowIfCancellationRequested();
                for (var input = 0; input < search.Inputs.Length; input++)
                {
                    search.Inputs[input] = block.Input(input)[scenario];
                }

                var failure = Choose(cancellation, out var state);
                var values = state is null ? default : search.Measure(state);
                for (var i = 0; i < measures.Count; i++)
                {
                    var isLost = state is not null && !double.IsFinite(values[i]);
                    block.Result(measures[i].Column)[scenario] = state is null || isLost ? double.NaN : values[i];
                    block.Failures(measures[i].Column)[scenario] = isLost ? Failure.NotANumber : failure;
                }
            }
        }

        private Failure Choose(CancellationToken cancellation, out double[]? state)
        {
            var branches = search.FollowBranches();
            state = MostInfectedStable(out var hasEndemic);

            // Whole branches with a stable point settle it, and so do whole branches with none below the threshold.
            if (branches != Failure.None || (state is null && (hasEndemic || search.R0 > 1)))
            {
                search.SearchWidely(Starts, endemicOnly: true, cancellation);
                state = MostInfectedStable(out hasEndemic);
            }

            if (hasEndemic || search.Found.HasEndemicContinuum)
            {
                return Failure.None;
            }

            if (!search.HasDiseaseFreeState)
            {
                return search.ReproductionFailure;
            }

            var isInDoubt = branches == Failure.BranchLost && search.R0 > 1 && !search.Found.HasUninfectedContinuum;
            state = isInDoubt ? null : search.Found.Isolated[0];
            return isInDoubt ? Failure.EquilibriumNotFound : Failure.None;
        }

        private double[]? MostInfectedStable(out bool hasEndemic)
        {
            (double[]? State, double Prevalence) best = (null, 0);
            hasEndemic = false;
            foreach (var point in search.Found.All())
            {
                var prevalence = search.Found.Prevalence(point);
                hasEndemic |= prevalence > 0;
                if (prevalence > best.Prevalence && search.TryEigenvalues(point, eigenvalues)
                    && Spectrum.Judge(eigenvalues, search.ConservedTotals) != Stability.Unstable)
                {
                    best = (point, prevalence);
                }
            }

            return best.State;
        }
    }
}
