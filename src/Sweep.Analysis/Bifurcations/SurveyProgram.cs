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

    /// <param name="input">The input that moves.</param>
    /// <param name="laws">Those that hold all along its branches.</param>
    /// <param name="isQuick">
    /// Whether to follow only the states that act on infection, in long steps with compiled elimination.
    /// </param>
    /// <param name="lanes">The width at which a study searches for equilibria; null for a diagram.</param>
    public SurveyProgram(MovingInput input, ConservationLaw[] laws, bool isQuick, int? lanes = null)
    {
        var whole = EquilibriumSystem.Whole(input.Family, laws);
        Input = input;
        Laws = laws;
        IsQuick = isQuick;
        System = isQuick ? whole.Feedback() : whole;
        Curve = System.InInputs([input.Symbol], isQuick);
        NormalForm = NormalForm.AtThreshold(System, input.Symbol);
        equilibria = new(() => new EquilibriumProgram(System, input.Reproduction, lanes));

        var changes = Calculus.Derivatives(Curve.Equations, input.Symbol);
        var noInfection = System.Symbols
            .Where((_, i) => System.IsInfected[i])
            .ToDictionary(symbol => symbol, _ => Expr.Zero);
        IsProportional = !ExprGraph.Variables(changes).Contains(input.Symbol)
            && ExprGraph.Substitute(changes, noInfection).All(change => change.IsZero);

        var newInfections = input.Family.Bind(System.NewInfections);
        IsHarmlessAtZero = System.Structure.Decays && ExprGraph
            .Substitute(newInfections, new Dictionary<Expr, Expr> { [input.Symbol] = Expr.Zero })
            .All(flow => flow.IsZero);
    }

    public MovingInput Input { get; }

    /// <summary>The laws of the whole model, of which a quick survey may need fewer.</summary>
    public ConservationLaw[] Laws { get; }

    public bool IsQuick { get; }

    /// <summary>
    /// Whether the rates are linear in the input and the disease-free state is free of it, as for a transmission rate.
    /// </summary>
    public bool IsProportional { get; }

    /// <summary>Whether nobody is newly infected when the input is 0, and the infected then die away.</summary>
    public bool IsHarmlessAtZero { get; }

    public EquilibriumSystem System { get; }

    public SteadyStateSystem Curve { get; }

    public NormalForm NormalForm { get; }

    public EquilibriumProgram Equilibria => equilibria.Value;
}
