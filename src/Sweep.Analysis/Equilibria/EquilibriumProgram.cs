using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>The code that an <see cref="EquilibriumSearch"/> runs. Threads share it.</summary>
internal sealed class EquilibriumProgram
{
    /// <param name="family">The model and its inputs.</param>
    /// <param name="reproduction">The same family's program, if the model says how infection enters it.</param>
    /// <param name="measures">Formulas to evaluate at an equilibrium.</param>
    public EquilibriumProgram(ModelFamily family, ReproductionProgram? reproduction, IReadOnlyList<Expr> measures)
    {
        var all = family.Model.States;
        ModelIndex = [.. Enumerable.Range(0, all.Count).Where(i => !all[i].IsTally)];
        States = [.. ModelIndex.Select(i => all[i])];
        IsInfected = [.. States.Select(s => s.IsInfected)];
        Reproduction = reproduction;
        Curve = reproduction is null ? null : CurveProgram.InFactor(EquilibriumSystem.Whole(family), compileElimination: family.Varied.Count > 0);

        Expr[] symbols = [.. States.Select(s => s.Symbol)];
        var atRest = all.Where(s => s.IsTally).ToDictionary(s => s.Symbol, _ => Expr.Constant(double.NaN));
        atRest[Expr.Time] = Expr.Zero;
        Flow = new FlowProgram(family, symbols, ExprGraph.Substitute([.. States.Select(s => s.Rate)], atRest));

        var builder = new KernelBuilder(1);
        (Inputs, State, Measures) = (builder.Varying(family.Varied), builder.Varying(symbols), builder.Results(measures.Count));
        PlaceAtStart = builder.Add(State.Assign(ModelIndex.Select(i => family.Initial[i])));
        Measure = builder.Add(Measures.Assign(family.Bind(ExprGraph.Substitute(measures, atRest))));
        Program = builder.Build();
    }

    /// <summary>Every state but the tallies. Equilibria are vectors over these.</summary>
    public IReadOnlyList<State> States { get; }

    public int[] ModelIndex { get; }

    public bool[] IsInfected { get; }

    public ReproductionProgram? Reproduction { get; }

    public CurveProgram? Curve { get; }

    public FlowProgram Flow { get; }

    public KernelProgram Program { get; }

    public Slots Inputs { get; }

    public Slots State { get; }

    public Slots Measures { get; }

    public Kernel PlaceAtStart { get; }

    public Kernel Measure { get; }
}
