using Sweep.Analysis.Branches;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>The input that moves along a family's branches. Threads share it.</summary>
internal sealed class MovingInput
{
    // Its value in a scenario that does not vary it. An initial value may follow an input that is varied.
    private readonly Expr? present;
    private readonly Lazy<Conservation> atOneValue;

    public MovingInput(ModelFamily family, string name)
    {
        Family = family.AlsoVarying(name);
        Declared = family.Model.Inputs.Get(name);
        Reproduction = new ReproductionProgram(Family);
        Index = Reproduction.IndexOf(name);
        Conservation = EquilibriumSystem.ConservationOf(Family, Symbol);
        atOneValue = new(() => EquilibriumSystem.ConservationOf(Family));
        present = Index < family.Varied.Count ? null : family.Bind(Symbol);
    }

    /// <summary>The family with the input among those varied.</summary>
    public ModelFamily Family { get; }

    public ModelInput Declared { get; }

    public int Index { get; }

    public Expr Symbol => Family.Varied[Index];

    public ReproductionProgram Reproduction { get; }

    /// <summary>The laws that hold all along a branch, given <see cref="AtAnyValue"/>.</summary>
    public Conservation Conservation { get; }

    public Conservation ConservationAtOneValue => atOneValue.Value;

    /// <summary>Puts the input's present value after the scenario's own inputs, unless it is one of them.</summary>
    public void Complete(double[] inputs)
    {
        if (present is not null)
        {
            inputs[Index] = present.IsConstant
                ? present.Value
                : ExprGraph.Evaluate([present], other => inputs[Reproduction.IndexOf(other.Name)])[0];
        }
    }

    /// <summary>A copy of a scenario's inputs with another value for this one.</summary>
    public double[] At(double[] inputs, double value)
    {
        double[] moved = [.. inputs];
        moved[Index] = value;
        return moved;
    }

    /// <summary>The inputs that give the conservation laws which hold all along a branch.</summary>
    public double[] AtAnyValue(double[] inputs) => At(inputs, double.NaN);
}
