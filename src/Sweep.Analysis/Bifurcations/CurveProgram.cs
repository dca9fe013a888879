using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>The compiled equations of a curve of equilibria, whose coordinates are the states and then one parameter.</summary>
internal sealed class CurveProgram
{
    // Beyond this many entries of the Jacobian, compiling its elimination takes longer than most studies would save.
    private const int MaxCompiledEntries = 800;

    private static readonly Expr Anchor = Expr.Variable("#anchor");
    private static readonly Expr Factor = Expr.Variable("#factor");

    private CurveProgram(EquilibriumSystem system, Expr parameter, Expr[] rates, bool compileElimination)
    {
        System = system;
        var n = system.Count;
        Expr[] rest = [.. system.States.Select(s => Expr.Variable("#rest " + s.Name))];
        Expr[] normal = [.. Enumerable.Range(0, n + 1).Select(i => Expr.Variable($"#normal{i}"))];
        Expr[] coordinates = [.. system.Symbols, parameter];
        Equations = WithTotals(rates, parameter, rest);
        var jacobian = Calculus.Jacobian(Equations, coordinates);
        IsSmooth = !ExprGraph.InOrder(Equations).Any(node => node.IsCondition || node.Op is Op.Min or Op.Max or Op.Abs or Op.If);

        var builder = new KernelBuilder(width: 1);
        Inputs = builder.Fixed([.. system.Family.Varied.Select(input => input.Equals(parameter) ? Anchor : input)]);
        Rest = builder.Fixed(rest);
        Point = builder.Varying(coordinates);
        Normal = builder.Varying(normal);
        (Residuals, Jacobian) = (builder.Results(n), builder.Results(n * (n + 1)));
        (Correction, Tangent) = (builder.Results(n + 1), builder.Results(n + 1));
        Store[] entries = [.. Jacobian.Assign(jacobian.SelectMany(row => row)).Where(store => !store.Value.IsZero)];
        Evaluate = builder.Add([.. Residuals.Assign(Equations), .. entries]);
        if (compileElimination && entries.Length <= MaxCompiledEntries)
        {
            var step = new SparseStep(Equations, jacobian, normal, Array.IndexOf(system.IsEntry, true));
            Step = builder.Add([.. Correction.Assign(step.Correction), .. Tangent.Assign(step.Tangent)], step.IsPositive);
        }

        Kernels = builder.Build();
    }

    public EquilibriumSystem System { get; }

    public Expr[] Equations { get; }

    public bool IsSmooth { get; }

    public KernelProgram Kernels { get; }

    /// <summary>Fills <see cref="Residuals"/> and the row-major <see cref="Jacobian"/>.</summary>
    public Kernel Evaluate { get; }

    /// <summary>Fills <see cref="Correction"/> and <see cref="Tangent"/>, and flags a positive determinant.</summary>
    public Kernel? Step { get; }

    public Slots Inputs { get; }

    /// <summary>The disease-free state at <see cref="Inputs"/>, which sets the conserved totals.</summary>
    public Slots Rest { get; }

    public Slots Point { get; }

    public Slots Normal { get; }

    public Slots Residuals { get; }

    public Slots Jacobian { get; }

    public Slots Correction { get; }

    public Slots Tangent { get; }

    /// <summary>The equilibria as one of the family's varied inputs moves.</summary>
    public static CurveProgram InInput(EquilibriumSystem system, Expr input, bool compileElimination) =>
        new(system, input, system.Rates, compileElimination);

    /// <summary>The equilibria as new infections are multiplied by a factor. At a factor of 1 they are the model's own.</summary>
    public static CurveProgram InFactor(EquilibriumSystem system, bool compileElimination) =>
        new(system, Factor, [.. system.Rates.Zip(system.InfectionFlows(), (rate, flow) => rate + ((Factor - 1) * flow))], compileElimination);

    private Expr[] WithTotals(Expr[] rates, Expr parameter, Expr[] rest)
    {
        Expr[] equations = [.. rates];
        foreach (var law in System.Laws)
        {
            var total = System.Total(law);
            var gain = total - total.Substitute(new Dictionary<Expr, Expr> { [parameter] = Anchor });
            equations[law.Owner] = Expr.Sum(rest.Select((value, j) => law.Weights[j] * (value - System.Symbols[j]))) + gain;
        }

        return equations;
    }
}
