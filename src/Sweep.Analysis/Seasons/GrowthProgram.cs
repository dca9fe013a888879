using Sweep.Analysis.Effective;
using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// Follows a few cases x through one disease-free cycle under x' = (wF − V) x, where the weight w is one over a trial
/// value of R0. It integrates their shares, which keep a constant sum, and the logarithm of their number. So nothing
/// overflows, and growth alone costs no steps.
/// </summary>
internal sealed class GrowthProgram
{
    // What a sum of shares is taken to be once an event has cured everybody.
    private const double Nobody = 1e-200;

    private static readonly Expr Weight = Expr.Variable("#weight");
    private static readonly Expr Offset = Expr.Variable("#offset");
    private static readonly Expr Gained = Expr.Variable("#gained");
    private static readonly Expr Lost = Expr.Variable("#lost");
    private static readonly Expr Jumped = Expr.Variable("#jumped");

    private readonly PassProgram program;

    public GrowthProgram(PeriodWindow window, CycleProgram cycle, RareInfection infection, double tolerance, int lanes)
    {
        var system = cycle.System;
        Order = infection.States.Count;
        Tolerance = tolerance;
        var shareOf = infection.States.ToDictionary(state => state.Symbol, state =>
            Expr.Variable("#share " + state.Name));
        Expr[] shares = [.. infection.States.Select(state => shareOf[state.Symbol])];
        Expr[] Linearized(IReadOnlyList<Expr> formulas) =>
            window.Bind(Calculus.DirectionalDerivatives(formulas, shareOf));

        // The solver's absolute errors are in proportion to the population, so the shares add up to that.
        var total = system.Population;
        var gains = Array.ConvertAll(Linearized(infection.Infections), gain => window.Duration * Weight * gain);
        var losses = Array.ConvertAll(Linearized(infection.Transitions), loss => window.Duration * loss);
        var perCase = 1 / (Expr.Sum(shares) + Nobody);
        var gain = Expr.Sum(gains) * perCase;
        var loss = Expr.Sum(losses) * perCase;
        var starts = Array.ConvertAll(shares, PeriodWindow.StartOf);

        ModelEvent WithJump(ModelEvent item, ModelEvent written)
        {
            if (!written.Assignments.Any(assignment => shareOf.ContainsKey(assignment.Target)))
            {
                return item;
            }

            var after = Linearized(infection.After(written));
            var kept = Expr.Max(Expr.Sum(after) / total, Nobody);
            Assignment[] jump =
            [
                .. shares.Zip(after, (share, value) => new Assignment(share, value / kept)),
                new(Jumped, Jumped + Expr.Log(kept)),
            ];
            return item with { Assignments = [.. item.Assignments, .. PeriodWindow.Changes(item, jump)] };
        }

        var growing = system with
        {
            Inputs = [.. system.Inputs, Weight, Offset, .. starts],
            Ranges = system.Ranges
                .Concat(starts.Append(Weight).Select(input => KeyValuePair.Create(input, Interval.NonNegative)))
                .ToDictionary(),
            States =
            [
                .. system.States,
                .. shares.Select((share, i) =>
                    new Component(
                        share,
                        gains[i] - losses[i] - ((gain - loss) * share),
                        total * starts[i]) { IsInfected = true }),

                // These are held to relative errors, which would be too strict near a start of zero.
                new Component(Gained, gain, Offset) { IsIntegral = true },
                new Component(Lost, loss, Offset) { IsIntegral = true },
            ],
            Held = [.. system.Held, new HeldValue(Jumped, 0)],
            Events = [.. system.Events.Zip(window.WrittenEvents, WithJump)],
        };
        program = new PassProgram(
            growing,
            CycleProgram.Finals([Gained - Lost + Jumped, Gained - Offset, .. shares.Select(share => share / total)]),
            tolerance,
            lanes);
    }

    public int Order { get; }

    /// <summary>The relative error of a step.</summary>
    public double Tolerance { get; }

    /// <summary>The logarithm of the factor by which a finished pass multiplied the cases.</summary>
    public static double GrowthOf(Pass pass) => pass.Results[0];

    /// <summary>The part of that which new infections made.</summary>
    public static double GainOf(Pass pass) => pass.Results[1];

    public static ReadOnlySpan<double> SharesOf(Pass pass) => pass.Results.AsSpan(2);

    /// <param name="cycle">The inputs of <see cref="PeriodWindow.Cycle"/>.</param>
    /// <param name="weight">The factor of new infections.</param>
    /// <param name="offset">A growth so small that errors need not be small beside anything less.</param>
    /// <param name="shares">How the cases are spread at first, adding up to 1.</param>
    public Pass Follow(double[] cycle, double weight, double offset, double[] shares) =>
        new(program, [.. cycle, weight, offset, .. shares]);
}
