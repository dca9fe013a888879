using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// The error that a step may make in each component. Unless the user gives an absolute tolerance, infection is followed
/// in relative terms however low it falls, since the depth of a trough sets the time of the next wave.
/// </summary>
internal sealed class Tolerances(Dynamics dynamics, SolverOptions options, double until)
{
    /// <summary>A state below this is set to zero, before it reaches the subnormal numbers that slow a processor down.</summary>
    public const double Extinct = 1e-250;

    private const double RoundingNoise = 1e-15;

    // A step below this share of the time so far is underflowing: shortening it further gains nothing.
    private const double UnderflowingStep = 1e-9;

    /// <summary>A new state with what cannot be negative, and is within its tolerance of zero, made zero.</summary>
    public Expr Settle(Expr value, int component) =>
        Expr.If((dynamics.Components[component].IsNonNegative ? value : Expr.Abs(value)) < Extinct, 0, value);

    /// <summary>One over the error allowed in each component.</summary>
    public Expr[] Weights(Instant start, Expr[] end, Expr step)
    {
        var relative = options.RelativeTolerance;
        var sizes = start.State.Zip(end, (before, after) => Expr.Max(Expr.Abs(before), Expr.Abs(after))).ToArray();
        // No step, however short, takes a jump from zero or an extinction in finite time to relative accuracy.
        var isUnderflowing = step < UnderflowingStep * StepControl.TimeScale(start.Time, until);
        var strains = Strains();
        Expr Absolute(Component component, int i) => component switch
        {
            { IsIntegral: true } => Expr.If(isUnderflowing, 1e100, Extinct + (RoundingNoise * step * Noise(component, start))),
            _ when options.AbsoluteTolerance is { } given => given,
            { IsInfected: true } => Extinct + (1e-4 * relative * Expr.Sum(strains[i].Select(j => sizes[j]))),
            // Terms that cancel, as in N − S − I, leave noise in proportion to the population.
            { IsNonNegative: false } => Math.Max(1e-6 * relative, RoundingNoise) * dynamics.Population,
            // With no 'infected' line, whatever starts above zero may be the infection.
            _ when !dynamics.Family.Model.States.Any(state => state.IsInfected) =>
                Expr.If(component.Initial > 0, 1e-100, 1e-8 * relative) * dynamics.Population,
            _ => 1e-8 * relative * dynamics.Population,
        };

        var leeway = Expr.If(isUnderflowing, 1e-3 * relative * dynamics.Population, 0);
        return [.. dynamics.Components.Select((component, i) => 1 / (Absolute(component, i) + leeway + (relative * sizes[i])))];
    }

    /// <summary>The mean square of errors, in units of what is allowed.</summary>
    public static Expr MeanSquare(IEnumerable<Expr> errors, Expr[] weights) =>
        Expr.Sum(errors.Zip(weights, (error, weight) => error * weight).Select(scaled => scaled * scaled)) * (1.0 / Math.Max(1, weights.Length));

    private Expr Noise(Component integral, Instant at) => dynamics.At(TermSizes.Of([integral.Rate]), at.State, at.Time)[0];

    /// <summary>For each infected component, those that it is linked with while infection is rare.</summary>
    private Dictionary<int, List<int>> Strains()
    {
        var infected = Enumerable.Range(0, dynamics.Symbols.Length).Where(i => dynamics.Components[i].IsInfected).ToArray();
        var symbols = Array.ConvertAll(infected, i => dynamics.Symbols[i]);
        var jacobian = Calculus.Jacobian([.. infected.Select(i => dynamics.Rates[i])], symbols);
        var links = ExprGraph.Substitute([.. jacobian.SelectMany(row => row)], symbols.ToDictionary(symbol => symbol, _ => Expr.Zero));
        var strains = infected.ToDictionary(i => i, i => new List<int> { i });
        foreach (var (index, _) in links.Index().Where(link => !link.Item.IsZero))
        {
            var one = strains[infected[index / infected.Length]];
            var other = strains[infected[index % infected.Length]];
            if (one != other)
            {
                one.AddRange(other);
                other.ForEach(member => strains[member] = one);
            }
        }

        return strains;
    }
}
