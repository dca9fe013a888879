using Sweep.Analysis.Branches;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// One thread's working memory for a <see cref="SurveyProgram"/>. It serves one <see cref="BranchSurvey"/> at a time.
/// </summary>
internal sealed class BranchSurveyor(SurveyProgram program)
{
    private static readonly double[] Rungs = [30, 1 / 30.0, 1e3, 1e-3, 1e6, 1e-6];

    private readonly Frame normalFormFrame = program.NormalForm.CreateFrame();

    public SurveyProgram Program => program;

    public ReproductionSolver Solver { get; } = program.Input.Reproduction.CreateSolver();

    public SteadyStateEquations Equations { get; } = new(program.Curve);

    public Frame CheckFrame { get; } = program.System.Check.CreateFrame();

    public EquilibriumSearch Search => field ??= new EquilibriumSearch(program.Equilibria);

    // Whether the model conserves more at some inputs than along its branches, as where a death rate is 0.
    private Conservation.Specializer<bool> IsSingular =>
        field ??= new(program.Input.ConservationAtOneValue, laws => laws.Length > program.Laws.Length);

    /// <summary>The values to search where R0 is 1 nowhere, so that nothing tells where equilibria appear.</summary>
    public static IEnumerable<double> Ladder(double scale) => Rungs.Select(multiple => multiple * scale);

    /// <summary>The values of the input at which every survey searches for branches that meet no threshold.</summary>
    public double[] ProbeValues(double present, double threshold) =>
        [present, program.Input.Declared.Minimum, program.Input.Declared.Maximum, 2 * threshold];

    /// <summary>Whether a search for equilibria at a value of the input can show a branch.</summary>
    public bool CanProbe(double[] inputs, double value) => program.Input.Declared.Allows(value)
        && !(value == 0 && program is { IsQuick: true, IsHarmlessAtZero: true })
        && !IsSingular.At(program.Input.At(inputs, value));

    /// <summary>The disease-free point of the input's curve, at all these inputs; null where R0 is undefined.</summary>
    public double[]? DiseaseFreeAt(double[] inputs)
    {
        inputs.CopyTo(Solver.Inputs);
        return Solver.Solve() == Failure.None
            ? program.System.PointOf(Solver.DiseaseFreeState, inputs[program.Input.Index])
            : null;
    }

    /// <summary>
    /// Loads the equations at inputs where R0 = 1, and gives each strain that sets in there, with the coefficients of
    /// the first.
    /// </summary>
    public (List<Invasion> Invasions, ThresholdCoefficients Coefficients) AtThreshold(double[] inputs)
    {
        var invasions = Load(inputs) is { } point ? Strains.AtThreshold(program.System, Equations, point) : [];
        return (
            invasions,
            invasions is [{ IsSimple: true } first, ..]
                ? program.NormalForm.Coefficients(normalFormFrame, inputs, first)
                : ThresholdCoefficients.None);
    }

    /// <summary>Gives the equations a scenario and the totals of its disease-free point, which it returns.</summary>
    public double[]? Load(double[] inputs)
    {
        var point = DiseaseFreeAt(inputs);
        if (point is not null)
        {
            Equations.Load(inputs, point);
        }

        return point;
    }
}
