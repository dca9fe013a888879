using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// The error that a step may make in each component. Unless the user gives an absolute tolerance, infection is followed
/// in relative terms however low it falls, since the depth of a trough sets the time of the next wave.
/// </summary>
internal sealed class Tolerances(LaneState lanes, SolverOptions options, double until)
{
    /// <summary>
    /// A state below this is set to zero, before it reaches the subnormal numbers that slow a processor down.
    /// </summary>
    public const double Extinct = 1e-250;

    private const double RoundingNoise = 1e-15;

    // A step below this share of the time so far is underflowing: shortening it further gains nothing.
    private const double UnderflowingStep = 1e-9;

    // A state is held to the relative tolerance down to these shares: of its strain if it is infected, and otherwise of
    // the population. Terms that cancel, as in N − S − I, leave more noise in a state that may be negative.
    private const double ShareOfStrain = 1e-4;
    private const double ShareIfNonNegative = 1e-8;
    private const double ShareIfSigned = 1e-6;
    private const double ShareIfUnderflowing = 1e-3;

    // Absolute errors, as shares of the population, that are in effect none and in effect any.
    private const double NoError = 1e-100;
    private const double AnyError = 1e100;

    private readonly Dynamics dynamics = lanes.Dynamics;
    private readonly int[][] strains = Strains.Of(lanes.Dynamics);

    /// <summary>What tells the components whose tolerances have the same formula.</summary>
    public int[]? Kinds()
    {
        var strainOf = PerStrain(strain => dynamics.Symbols[strain[0]]);
        var formulas = new Dictionary<Expr, int>();
        return lanes.Kinds(i =>
        {
            var component = dynamics.Components[i];
            var formula = component.IsIntegral ? component.Symbol : Absolute(component, strainOf[i]);
            formulas.TryAdd(formula, formulas.Count);
            return (2 * formulas[formula]) + (component.IsClamped ? 1 : 0);
        });
    }

    /// <summary>A new state with what cannot be negative, and is within its tolerance of zero, made zero.</summary>
    public Expr Settle(Expr value, int component) =>
        Expr.If((dynamics.Components[component].IsClamped ? value : Expr.Abs(value)) < Extinct, 0, value);

    /// <summary>What measures the errors of a step from the lanes' present state.</summary>
    public ErrorNorm Norm(RoutineBuilder routine, Expr[] end, Expr step)
    {
        var relative = options.RelativeTolerance;
        Expr Size(int i) => Expr.Max(Expr.Abs(lanes.State[i]), Expr.Abs(end[i]));
        var ofStrain = PerStrain(strain => Extinct + (ShareOfStrain * relative * routine.Sum(strain, Size)));

        // No step, however short, takes a jump from zero or an extinction in finite time to relative accuracy.
        var isUnderflowing = step < UnderflowingStep * StepControl.TimeScale(lanes.Time, until);
        var leeway = Expr.If(isUnderflowing, ShareIfUnderflowing * relative * dynamics.Population, 0);
        return new ErrorNorm(routine, lanes.All, i =>
        {
            var component = dynamics.Components[i];
            var absolute = component.IsIntegral
                ? Expr.If(isUnderflowing, AnyError, Extinct + (RoundingNoise * step * Noise(component)))
                : Absolute(component, ofStrain[i]);
            return 1 / (absolute + leeway + (relative * Size(i)));
        });
    }

    private Expr Absolute(Component state, Expr ofStrain)
    {
        var relative = options.RelativeTolerance;
        return state switch
        {
            _ when options.AbsoluteTolerance is { } given => given,
            { IsInfected: true } => ofStrain,
            { IsNonNegative: false } => Math.Max(ShareIfSigned * relative, RoundingNoise) * dynamics.Population,
            // With no 'infected' line, whatever starts above zero may be the infection.
            _ when !dynamics.System.NamesInfected =>
                Expr.If(state.Initial > 0, NoError, ShareIfNonNegative * relative) * dynamics.Population,
            _ => ShareIfNonNegative * relative * dynamics.Population,
        };
    }

    /// <summary>For each infected component, a formula of its strain.</summary>
    private Expr[] PerStrain(Func<int[], Expr> formulaOf)
    {
        var formulas = new Expr[lanes.All.Length];
        foreach (var strain in strains)
        {
            var formula = formulaOf(strain);
            Array.ForEach(strain, i => formulas[i] = formula);
        }

        return formulas;
    }

    private Expr Noise(Component integral) =>
        dynamics.At(TermSizes.Of([integral.Rate]), lanes.Now.State, lanes.Time)[0];
}
