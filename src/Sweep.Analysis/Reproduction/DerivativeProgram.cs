using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Code for the rates at which a <see cref="DiseaseFreeSystem"/>'s formulas change as the inputs and the free states
/// move in a given direction, so that one kernel serves every input.
/// </summary>
internal sealed class DerivativeProgram
{
    public DerivativeProgram(DiseaseFreeSystem system, ModelFamily family)
    {
        var builder = new KernelBuilder(1);
        Expr[] variables = [.. family.Varied, .. system.Free];
        Expr[] speeds = [.. variables.Select(variable => Expr.Variable("#d" + variable.Name))];
        Expr[] lags = [.. system.Free.Select(state => Expr.Variable("#lag" + state.Name))];
        Inputs = builder.Varying(family.Varied);
        Free = builder.Varying(system.Free);
        InputSpeeds = builder.Varying(speeds[..Inputs.Count]);
        FreeSpeeds = builder.Varying(speeds[Inputs.Count..]);
        Lags = builder.Varying(lags);

        var direction = variables.Zip(speeds).ToDictionary();
        var results = new SparseResults(builder, family);
        Expr[] Derivatives(IReadOnlyList<Expr> formulas) => Calculus.DirectionalDerivatives(family.Bind(formulas), direction);

        Rates = results.AddWithSizes(Derivatives(system.Rates));
        Imports = results.AddWithSizes(Derivatives(system.Imports));
        LaggedRates = results.Add(Derivatives(Calculus.DirectionalDerivatives(system.Rates, system.Free.Zip(lags).ToDictionary())));
        Start = results.Add(Derivatives(system.Start));
        F = results.Add(Derivatives(system.F));
        V = results.Add(Derivatives(system.V));
        Evaluate = results.ToKernel();
        Program = builder.Build();
    }

    public Slots Inputs { get; }

    public Slots Free { get; }

    public Slots InputSpeeds { get; }

    public Slots FreeSpeeds { get; }

    /// <summary>A vector y over the free states.</summary>
    public Slots Lags { get; }

    public SizedSlots Rates { get; }

    /// <summary>The change in the infected states' rates, which must be none for the disease-free state to last.</summary>
    public SizedSlots Imports { get; }

    /// <summary>The change in J y, for the Jacobian J of the free states.</summary>
    public Slots LaggedRates { get; }

    public Slots Start { get; }

    public Slots F { get; }

    public Slots V { get; }

    public Kernel Evaluate { get; }

    public KernelProgram Program { get; }
}
