using Sweep.Analysis.Effective;
using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// Follows a few cases x through one disease-free cycle under x' = (wF − V) x, where the weight w is one over a trial
/// value of R0. It integrates their shares, which keep a constant sum, and the logarithm of their number. So nothing
/// overflows, and growth alone costs no steps. A pass may begin with a warm-up, in which the shares forget how they
/// began, and its growth is that of the period which follows.
/// </summary>
internal sealed class GrowthProgram
{
    // The relative errors of a step in the passes of the fast path. Errors in the shares die away, and mostly cancel
    // in the growth, so R0 is some hundreds of times as accurate as a step.
    private const double RoughTolerance = 1e-4;
    private const double AccurateTolerance = 1e-7;

    // What a sum of shares is taken to be once an event has cured everybody.
    private const double Nobody = 1e-200;

    private static readonly Expr Weight = Expr.Variable("#weight");
    private static readonly Expr Offset = Expr.Variable("#offset");
    private static readonly Expr Gained = Expr.Variable("#gained");
    private static readonly Expr Lost = Expr.Variable("#lost");
    private static readonly Expr Jumped = Expr.Variable("#jumped");

    private readonly PeriodWindow window;

    public GrowthProgram(PeriodWindow window, CycleProgram cycle, RareInfection infection, double tolerance, int lanes)
    {
        this.window = window;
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

        Expr[] measured = [Gained - Lost + Jumped, Gained - Offset, .. shares.Select(share => share / total)];
        var before = Note.At(PeriodWindow.LastPeriodStart, "before", measured, [0, 0, .. starts]);
        var next = Note.At(PeriodWindow.FirstPeriodEnd, "next", measured[2..], starts);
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
            Held = [.. system.Held, new HeldValue(Jumped, 0), .. before.Held, .. next.Held],
            Events = [.. system.Events.Zip(window.WrittenEvents, WithJump), before.Event, next.Event],
        };
        var noted = before.Values;
        var finals = CycleProgram.Finals(
            [measured[0] - noted[0], measured[1] - noted[1], .. measured[2..], .. noted[2..], .. next.Values]);
        Rough = new PassProgram(growing, finals, RoughTolerance, lanes);
        Accurate = new PassProgram(growing, finals, AccurateTolerance, lanes);
        Precise = new PassProgram(growing, finals, tolerance, lanes);
    }

    /// <summary>The passes by which <see cref="QuickWeightSearch"/> nears the root.</summary>
    public PassProgram Rough { get; }

    /// <summary>The passes by which it confirms the root.</summary>
    public PassProgram Accurate { get; }

    /// <summary>The passes of <see cref="WeightSearch"/>.</summary>
    public PassProgram Precise { get; }

    public int Order { get; }

    /// <summary>The relative error of a step in <see cref="Precise"/>.</summary>
    public double Tolerance { get; }

    /// <summary>The logarithm of the factor by which a finished pass multiplied the cases.</summary>
    public static double GrowthOf(Pass pass) => pass.Results[0];

    /// <summary>The part of that which new infections made.</summary>
    public static double GainOf(Pass pass) => pass.Results[1];

    /// <summary>How the cases were spread at the end of a pass.</summary>
    public ReadOnlySpan<double> SharesAfter(Pass pass) => pass.Results.AsSpan(2, Order);

    /// <summary>How they were spread one period earlier.</summary>
    public ReadOnlySpan<double> SharesBefore(Pass pass) => pass.Results.AsSpan(2 + Order, Order);

    /// <summary>How they were spread one period after the start, which is where the next pass should start.</summary>
    public ReadOnlySpan<double> NextShares(Pass pass) => pass.Results.AsSpan(2 + (2 * Order));

    /// <summary>The inputs of a pass.</summary>
    /// <param name="cycle">The inputs of <see cref="PeriodWindow.Cycle"/>.</param>
    /// <param name="weight">The factor of new infections.</param>
    /// <param name="guess">The offset, and the length of the warm-up.</param>
    /// <param name="shares">How the cases are spread at first, adding up to 1.</param>
    public double[] Inputs(double[] cycle, double weight, Guess guess, double[] shares)
    {
        double[] inputs = [.. cycle, weight, guess.Offset, .. shares];
        window.Lengthen(inputs, guess.WarmUp);
        return inputs;
    }

    /// <summary>An event that keeps the values of some formulas until the end of a pass.</summary>
    private sealed record Note(HeldValue[] Held, ModelEvent Event)
    {
        public Expr[] Values => Array.ConvertAll(Held, value => value.Symbol);

        public static Note At(Expr time, string name, Expr[] formulas, Expr[] atStart)
        {
            HeldValue[] held = [.. atStart.Select((start, k) => new HeldValue(Expr.Variable($"#{name}{k}"), start))];
            var assignments = held.Zip(formulas, (value, formula) => new Assignment(value.Symbol, formula));
            return new Note(held, new ModelEvent(default, [.. assignments]) { Time = time });
        }
    }
}
