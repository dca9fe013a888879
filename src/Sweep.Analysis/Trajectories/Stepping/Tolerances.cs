using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// The error that a step may make in each component. Unless the user gives an absolute tolerance, infection is followed
/// in relative terms however low it falls, since the depth of a trough sets the time of the next wave.
/// </summary>
internal sealed class Tolerances(Dynamics dynamics, SolverOptions options, double until)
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

    private readonly Lazy<int[][]> strains = new(() => Strains.Of(dynamics));

    /// <summary>The mean square of errors, in units of what is allowed.</summary>
    public static Expr MeanSquare(IEnumerable<Expr> errors, Expr[] weights)
    {
        var scaled = errors.Zip(weights, (error, weight) => error * weight);
        return Expr.Sum(scaled.Select(error => error * error)) * (1.0 / Math.Max(1, weights.Length));
    }

    /// <summary>A new state with what cannot be negative, and is within its tolerance of zero, made zero.</summary>
    public Expr Settle(Expr value, int component) =>
        Expr.If((dynamics.Components[component].IsClamped ? value : Expr.Abs(value)) < Extinct, 0, value);

    /// <summary>One over the error allowed in each component.</summary>
    public Expr[] Weights(Instant start, Expr[] end, Expr step)
    {
        var relative = options.RelativeTolerance;
        var sizes = start.State.Zip(end, (before, after) => Expr.Max(Expr.Abs(before), Expr.Abs(after))).ToArray();
        var ofStrain = new Expr[sizes.Length];
        foreach (var strain in strains.Value)
        {
            var allowed = Extinct + (ShareOfStrain * relative * Expr.Sum(strain.Select(i => sizes[i])));
            Array.ForEach(strain, i => ofStrain[i] = allowed);
        }

        // No step, however short, takes a jump from zero or an extinction in finite time to relative accuracy.
        var isUnderflowing = step < UnderflowingStep * StepControl.TimeScale(start.Time, until);
        Expr Absolute(Component component, int i) => component switch
        {
            { IsIntegral: true } =>
                Expr.If(isUnderflowing, AnyError, Extinct + (RoundingNoise * step * Noise(component, start))),
            _ when options.AbsoluteTolerance is { } given => given,
            { IsInfected: true } => ofStrain[i],
            { IsNonNegative: false } => Math.Max(ShareIfSigned * relative, RoundingNoise) * dynamics.Population,
            // With no 'infected' line, whatever starts above zero may be the infection.
            _ when !dynamics.System.NamesInfected =>
                Expr.If(component.Initial > 0, NoError, ShareIfNonNegative * relative) * dynamics.Population,
            _ => ShareIfNonNegative * relative * dynamics.Population,
        };

        var leeway = Expr.If(isUnderflowing, ShareIfUnderflowing * relative * dynamics.Population, 0);
        return [.. dynamics.Components.Select((component, i) =>
            1 / (Absolute(component, i) + leeway + (relative * sizes[i])))];
    }

    /// <summary>The same, with none for the integrals, which act on nothing.</summary>
    public Expr[] WeightsOfStates(Instant start, Expr[] end, Expr step) =>
        [.. Weights(start, end, step).Select((weight, i) => dynamics.Components[i].IsIntegral ? 0 : weight)];

    private Expr Noise(Component integral, Instant at) =>
        dynamics.At(TermSizes.Of([integral.Rate]), at.State, at.Time)[0];
}
