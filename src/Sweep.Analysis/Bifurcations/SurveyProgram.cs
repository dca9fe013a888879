using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.SteadyStates;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// All that is compiled to survey a family's branches in one input, under one set of laws. Threads share it.
/// </summary>
internal sealed class SurveyProgram
{
    private readonly Lazy<EquilibriumProgram> equilibria;

    /// <summary>
    /// A quick survey follows only the states that act on infection, in long steps with compiled elimination.
    /// </summary>
    public SurveyProgram(MovingInput input, ConservationLaw[] laws, bool isQuick)
    {
        var whole = EquilibriumSystem.Whole(input.Family, laws);
        Input = input;
        Laws = laws;
        IsQuick = isQuick;
        System = isQuick ? whole.Feedback() : whole;
        Curve = System.InInputs([input.Symbol], isQuick);
        NormalForm = NormalForm.AtThreshold(System, input.Symbol);
        equilibria = new(() => new EquilibriumProgram(System, input.Reproduction));

        var changes = Calculus.Derivatives(Curve.Equations, input.Symbol);
        var noInfection = System.Symbols
            .Where((_, i) => System.IsInfected[i])
            .ToDictionary(symbol => symbol, _ => Expr.Zero);
        IsProportional = !ExprGraph.Variables(changes).Contains(input.Symbol)
            && ExprGraph.Substitute(changes, noInfection).All(change => change.IsZero);
    }

    public MovingInput Input { get; }

    /// <summary>The laws of the whole model, of which a quick survey may need fewer.</summary>
    public ConservationLaw[] Laws { get; }

    public bool IsQuick { get; }

    /// <summary>
    /// Whether the rates are linear in the input and the disease-free state is free of it, as for a transmission rate.
    /// </summary>
    public bool IsProportional { get; }

    public EquilibriumSystem System { get; }

    public SteadyStateSystem Curve { get; }

    public NormalForm NormalForm { get; }

    public EquilibriumProgram Equilibria => equilibria.Value;
}
