using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models.Outputs;
using Sweep.Numerics.Continuation;
using Sweep.Symbolic;

namespace Sweep.Analysis.Outputs;

/// <summary>
/// Computes <c>endemic</c>, <c>outcome</c> and <c>equilibria</c>, from one search for each scenario's equilibria.
/// </summary>
internal sealed class EquilibriumMeasures : IMeasureProgram
{
    private readonly IReadOnlyList<MeasureColumn> measures;
    private readonly EquilibriumPrograms programs;
    private readonly Slots inputSlots;
    private readonly Slots stateSlots;
    private readonly Slots valueSlots;
    private readonly Kernel kernel;
    private readonly KernelProgram kernels;

    public EquilibriumMeasures(ModelFamily family, IReadOnlyList<MeasureColumn> measures, int lanes)
    {
        this.measures = measures;
        programs = new EquilibriumPrograms(new ReproductionProgram(family), lanes);

        var states = family.Model.States;
        var unknown = states.Where(s => s.IsTally).ToDictionary(s => s.Symbol, _ => Expr.Constant(double.NaN));
        unknown[Expr.Time] = Expr.Zero;
        var builder = new KernelBuilder(width: 1);
        inputSlots = builder.Varying(family.Varied);
        stateSlots = builder.Varying([.. states.Where(s => !s.IsTally).Select(s => s.Symbol)]);
        valueSlots = builder.Results(measures.Count);
        kernel = builder.Add(
            valueSlots.Assign(family.Bind(ExprGraph.Substitute([.. measures.Select(m => m.Measure.Of)], unknown))));
        kernels = builder.Build();
    }

    public static bool Handles(MeasureKind kind) =>
        kind is MeasureKind.Endemic or MeasureKind.Outcome or MeasureKind.EquilibriumCount;

    public IMeasurer CreateMeasurer() => new Measurer(this);

    private sealed class Measurer(EquilibriumMeasures owner) : IMeasurer
    {
        private readonly BlockSearch blockSearch = new(owner.programs);
        private readonly Frame frame = owner.kernels.CreateFrame();

        public void Measure(ScenarioBlock block, CancellationToken cancellation)
        {
            double[] InputsOf(int scenario)
            {
                var inputs = new double[owner.inputSlots.Count];
                block.CopyInputs(scenario, inputs);
                return inputs;
            }

            var searched = blockSearch.Run(Enumerable.Range(0, block.Count).Select(InputsOf), cancellation);
            foreach (var (scenario, attractors) in searched.Index())
            {
                var found = attractors.Found;
                found.Inputs.CopyTo(frame[owner.inputSlots]);
                for (var i = 0; i < owner.measures.Count; i++)
                {
                    var (value, failure) = owner.measures[i].Measure.Kind switch
                    {
                        MeasureKind.Endemic => Endemic(i, found, attractors),
                        MeasureKind.Outcome => ((double?)attractors.Outcome() ?? double.NaN, attractors.Doubt()),
                        _ => Count(found),
                    };
                    block.Set(owner.measures[i].Column, scenario, value, failure);
                }
            }
        }

        private static (double, Failure) Count(EquilibriumSet found) => (
            found.HasEndemicContinuum ? double.NaN : found.EndemicCount(),
            found.HasUnsearchedFaces ? Failure.TooManyFaces : found.Failure);

        private (double, Failure) Endemic(int measure, EquilibriumSet found, Attractors attractors)
        {
            if (found.Failure != Failure.None)
            {
                return (double.NaN, found.Failure);
            }

            if ((attractors.HasEndemic ? attractors.MostInfected() : found.DiseaseFree) is not { } state)
            {
                return (double.NaN, attractors.HasEndemic ? attractors.Doubt() : found.ReproductionFailure);
            }

            // An outbreak that burns out ends somewhere on a continuum, so only what is the same all over it is known.
            var value = ValueAt(measure, state);
            bool IsSameAtEveryEnd() => found.HasUninfectedContinuum
                && attractors.Stable.Count > 0
                && attractors.Stable.TrueForAll(other => IsSame(ValueAt(measure, other), value));
            if (!attractors.MayAttract(state) && !IsSameAtEveryEnd())
            {
                return (double.NaN, attractors.Doubt());
            }

            return (value, double.IsFinite(value) ? Failure.None : Failure.NotANumber);
        }

        private static bool IsSame(double a, double b) => Math.Abs(a - b) <= Corrector.FullPrecision * Math.Abs(b);

        private double ValueAt(int measure, double[] state)
        {
            state.AsSpan(..^1).CopyTo(frame[owner.stateSlots]);
            owner.kernel.Run(frame);
            return frame[owner.valueSlots][measure];
        }
    }
}
