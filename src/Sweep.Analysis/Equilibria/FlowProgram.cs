using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>An autonomous system of equations, compiled with its Jacobian for one scenario at a time.</summary>
internal sealed class FlowProgram
{
    /// <param name="family">What gives the inputs their values.</param>
    /// <param name="states">The unknowns.</param>
    /// <param name="rates">Their equations, with the inputs not yet bound.</param>
    public FlowProgram(ModelFamily family, IReadOnlyList<Expr> states, IReadOnlyList<Expr> rates)
    {
        var formulas = Conservation.RatesAndSlopes(rates, states);
        IsAffine = IsAffineIn(states, family.Bind(formulas));

        var builder = new KernelBuilder(1);
        Inputs = builder.Fixed(family.Varied);
        State = builder.Varying(states);
        var results = new SparseResults(builder, family);
        RatesAndSlopes = results.AddWithSizes(formulas);
        Evaluate = results.ToKernel();
        Program = builder.Build();
    }

    public bool IsAffine { get; }

    public Slots Inputs { get; }

    public Slots State { get; }

    /// <summary>The rates, and then the Jacobian column by column.</summary>
    public SizedSlots RatesAndSlopes { get; }

    public Kernel Evaluate { get; }

    public KernelProgram Program { get; }

    /// <summary>Whether no slope and no condition depends on a state.</summary>
    public static bool IsAffineIn(IReadOnlyList<Expr> states, Expr[] ratesAndSlopes)
    {
        var conditions = ExprGraph.InOrder(ratesAndSlopes).Where(node => node.IsCondition || node.Op == Op.If);
        var tests = conditions.Select(node => node.Op == Op.If ? node[0] : node);
        return !ExprGraph.Variables([.. ratesAndSlopes.Skip(states.Count), .. tests]).Overlaps(states);
    }
}
