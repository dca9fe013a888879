using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>All that is compiled to survey a family's branches in one input. Threads share it.</summary>
internal sealed class SurveyProgram
{
    private readonly IReadOnlyList<Expr> varied;
    private readonly Expr present;
    private readonly Lazy<CurveProgram> inFactor;

    /// <summary>A quick survey follows only the states that act on infection, in long steps with compiled elimination.</summary>
    public SurveyProgram(ModelFamily family, string input, bool isQuick)
    {
        var symbol = Expr.Variable(input);
        Family = family.AlsoVarying(input);
        Input = family.Model.Inputs.Get(input);
        IsQuick = isQuick;
        (varied, present) = (family.Varied, family.Bind(symbol));
        System = isQuick ? EquilibriumSystem.Whole(Family).Feedback() : EquilibriumSystem.Whole(Family);
        Reproduction = new ReproductionProgram(Family);
        InputIndex = Reproduction.IndexOf(input);
        Curve = CurveProgram.InInput(System, symbol, isQuick);
        Coefficients = new ThresholdCoefficients.Program(System, symbol);
        IsProportional = ActsInProportion(symbol);
        inFactor = new(() => CurveProgram.InFactor(System, isQuick));
    }

    /// <summary>The family with the input among those varied.</summary>
    public ModelFamily Family { get; }

    public ModelInput Input { get; }

    public int InputIndex { get; }

    public bool IsQuick { get; }

    /// <summary>Whether the rates are linear in the input and the disease-free state is free of it, as for a transmission rate.</summary>
    public bool IsProportional { get; }

    public EquilibriumSystem System { get; }

    public ReproductionProgram Reproduction { get; }

    public CurveProgram Curve { get; }

    public CurveProgram InFactor => inFactor.Value;

    public ThresholdCoefficients.Program Coefficients { get; }

    /// <summary>Puts the input's present value after the scenario's own inputs, unless it is one of them.</summary>
    public void Complete(Span<double> inputs)
    {
        if (InputIndex == varied.Count)
        {
            inputs[InputIndex] = present.IsConstant ? present.Value : PresentAt([.. inputs]);
        }
    }

    private double PresentAt(double[] inputs) => ExprGraph.Evaluate([present], variable => inputs[Reproduction.IndexOf(variable.Name)])[0];

    private bool ActsInProportion(Expr input)
    {
        var slopes = Calculus.Derivatives(Curve.Equations, input);
        var noInfection = System.States.Where(s => s.IsInfected).ToDictionary(s => s.Symbol, _ => Expr.Zero);
        return !ExprGraph.Variables(slopes).Contains(input) && ExprGraph.Substitute(slopes, noInfection).All(slope => slope.IsZero);
    }
}
