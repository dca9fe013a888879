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
    public DerivativeProgram(DiseaseFreeSystem system, ModelFamily family, Guarded? steady)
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
        Seeds = builder.Varying(system.Seeds);

        var direction = variables.Zip(speeds).ToDictionary();
        var results = new SparseResults(builder, family);
        Expr[] Derivatives(IReadOnlyList<Expr> formulas) =>
            Calculus.DirectionalDerivatives(family.Bind(formulas), direction);

        Rates = results.AddWithSizes(Derivatives(system.Rates));
        var lagged = Calculus.DirectionalDerivatives(system.Rates, system.Free.Zip(lags).ToDictionary());
        LaggedRates = results.Add(Derivatives(lagged));
        Start = results.Add(Derivatives(system.Start));
        EvaluateFreeStates = results.ToKernel();
        ShiftByFormula = builder.Add(FreeSpeeds.Assign(Derivatives(steady?.Values ?? [])));

        results = new SparseResults(builder, family);
        Imports = results.AddWithSizes(Derivatives(system.Imports));
        F = results.Add(Derivatives(system.FTimesSeeds));
        V = results.Add(Derivatives(system.V.Times(system.Seeds)));
        EvaluateInfected = results.ToKernel();
        Program = builder.Build();
    }

    public Slots Inputs { get; }

    public Slots Free { get; }

    public Slots InputSpeeds { get; }

    public Slots FreeSpeeds { get; }

    /// <summary>A vector y over the free states.</summary>
    public Slots Lags { get; }

    public SizedSlots Rates { get; }

    /// <summary>
    /// The change in the infected states' rates, which must be none for the disease-free state to last.
    /// </summary>
    public SizedSlots Imports { get; }

    /// <summary>The change in J y, for the Jacobian J of the free states.</summary>
    public Slots LaggedRates { get; }

    public Slots Start { get; }

    /// <summary>A vector z over the infected states.</summary>
    public Slots Seeds { get; }

    /// <summary>The change in F z.</summary>
    public Slots F { get; }

    /// <summary>The change in V z.</summary>
    public Slots V { get; }

    /// <summary>Gives <see cref="Rates"/>, <see cref="LaggedRates"/> and <see cref="Start"/>.</summary>
    public Kernel EvaluateFreeStates { get; }

    /// <summary>Sets the free states' speeds from the formula of their steady values.</summary>
    public Kernel ShiftByFormula { get; }

    /// <summary>Gives <see cref="Imports"/>, <see cref="F"/> and <see cref="V"/>.</summary>
    public Kernel EvaluateInfected { get; }

    public KernelProgram Program { get; }
}
