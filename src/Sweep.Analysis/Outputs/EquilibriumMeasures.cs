using System.Collections.Concurrent;
using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Outputs;

/// <summary><c>endemic(x)</c>: x at the stable endemic equilibrium with the most infected, or at the disease-free state if there is none.</summary>
internal sealed class EquilibriumMeasures : IMeasureProgram
{
    private readonly ModelFamily family;
    private readonly IReadOnlyList<MeasureColumn> measures;
    private readonly ReproductionProgram reproduction;
    private readonly Conservation conservation;
    private readonly ConcurrentDictionary<ConservationLaw[], EquilibriumProgram> programs = [];
    private readonly Slots inputSlots;
    private readonly Slots stateSlots;
    private readonly Slots valueSlots;
    private readonly Kernel kernel;
    private readonly KernelProgram kernels;

    public EquilibriumMeasures(ModelFamily family, IReadOnlyList<MeasureColumn> measures)
    {
        this.family = family;
        this.measures = measures;
        reproduction = new ReproductionProgram(family);
        conservation = EquilibriumSystem.ConservationOf(family);

        var states = family.Model.States;
        var unknown = states.Where(s => s.IsTally).ToDictionary(s => s.Symbol, _ => Expr.Constant(double.NaN));
        unknown[Expr.Time] = Expr.Zero;
        var builder = new KernelBuilder(width: 1);
        inputSlots = builder.Varying(family.Varied);
        stateSlots = builder.Varying([.. states.Where(s => !s.IsTally).Select(s => s.Symbol)]);
        valueSlots = builder.Results(measures.Count);
        kernel = builder.Add(valueSlots.Assign(family.Bind(ExprGraph.Substitute([.. measures.Select(m => m.Measure.Of)], unknown))));
        kernels = builder.Build();
    }

    public static bool Handles(MeasureKind kind) => kind is MeasureKind.Endemic;

    public IMeasurer CreateMeasurer() => new Measurer(this);

    private EquilibriumSearch CreateSearch(ConservationLaw[] laws) =>
        new(programs.GetOrAdd(laws, _ => new EquilibriumProgram(EquilibriumSystem.Whole(family, laws), reproduction)));

    private sealed class Measurer(EquilibriumMeasures owner) : IMeasurer
    {
        private readonly Conservation.Specializer<EquilibriumSearch> searches = new(owner.conservation, owner.CreateSearch);
        private readonly Frame frame = owner.kernels.CreateFrame();

        public void Measure(ScenarioBlock block, CancellationToken cancellation)
        {
            var inputs = frame[owner.inputSlots];
            for (var scenario = 0; scenario < block.Count; scenario++)
            {
                block.CopyInputs(scenario, inputs);
                var search = searches.At(inputs);
                var (state, failure) = Choose(search, search.Run(inputs, SearchEffort.Study, cancellation));
                if (state is not null)
                {
                    state.AsSpan(..^1).CopyTo(frame[owner.stateSlots]);
                    owner.kernel.Run(frame);
                }

                foreach (var (i, measure) in owner.measures.Index())
                {
                    var value = state is null ? double.NaN : frame[owner.valueSlots][i];
                    block.Set(measure.Column, scenario, value, state is not null && !double.IsFinite(value) ? Failure.NotANumber : failure);
                }
            }
        }

        private static (double[]? State, Failure Failure) Choose(EquilibriumSearch search, EquilibriumSet found)
        {
            var endemic = found.All().FindAll(point => search.System.Prevalence(point) > 0);
            if (endemic.Count > 0 || found.HasEndemicContinuum)
            {
                var stable = endemic.Where(point => Spectrum.Judge(search.Eigenvalues(found, point)) is Stability.Stable or Stability.Marginal);
                return (stable.MaxBy(point => search.System.Prevalence(point)), Failure.None);
            }

            return found.DiseaseFree is null ? (null, found.ReproductionFailure)
                : found is { HasLostBranch: true, R0: > 1, HasUninfectedContinuum: false } ? (null, Failure.EquilibriumNotFound)
                : (found.DiseaseFree, Failure.None);
        }
    }
}
