using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Numerics.Functions;
using Sweep.Symbolic;

namespace Sweep.Analysis.Checks;

/// <summary>
/// Warns of a state whose rate can be negative when the state is zero. It warns only with such a point in hand.
/// </summary>
internal sealed class NegativeStateCheck
{
    private const int Trials = 120;

    // A rate this small beside its terms has no sign that can be trusted.
    private const double Cancellation = 1e-12;

    // In a model with more states, only the first and the last doubtful element of each line are searched.
    private const int MaxSearchedWhole = 128;

    private readonly Expr[] formulas;
    private readonly Expr[] others;
    private readonly double population;
    private int draws;

    private NegativeStateCheck(Expr rate, Expr size, double population)
    {
        formulas = [rate, size, .. Remainders(rate)];
        others = [.. ExprGraph.InOrder([rate]).Where(node => node.Op == Op.Variable && !node.Equals(Expr.Time))];
        this.population = population;
    }

    /// <param name="family">A family with nothing varied.</param>
    /// <param name="population">The most that the states are known to add up to.</param>
    public static IEnumerable<Diagnostic> Of(ModelFamily family, double population)
    {
        foreach (var state in Doubtful(family))
        {
            var emptied = state.Rate.Substitute(state.Symbol, Expr.Zero);
            var rate = family.Bind(emptied);
            if (Interval.Of([rate], _ => Interval.NonNegative)[rate].Low >= 0)
            {
                continue;
            }

            var size = family.Bind(TermSizes.Of([emptied]))[0];
            if (new NegativeStateCheck(rate, size, population).Find() is { } drains)
            {
                var when =
                    drains.Count == 0 ? "" : $" and {Spelling.List(drains)} {(drains.Count == 1 ? "is" : "are")} not";
                yield return state.Place.Diagnose(
                    $"this equation can drive {state.Name} below zero: "
                    + $"its rate can be negative when {state.Name} is 0{when}",
                    $"check that each term that it subtracts has {state.Name} as a factor");
            }
        }
    }

    /// <summary>
    /// The states whose signs are not settled by bounds on the long sums in their rates, each found once for all
    /// states. A search walks all the states that a rate depends on, so in a large model only a few are searched.
    /// </summary>
    private static IEnumerable<State> Doubtful(ModelFamily family)
    {
        var (rates, lumps) = Products.Lumped(family.Rates);
        if (lumps.Count == 0)
        {
            return family.Model.States;
        }

        var ofLumps = Interval.Of(lumps.Values, _ => Interval.NonNegative);
        Interval BoundsOf(Expr variable) =>
            lumps.TryGetValue(variable, out var lump) ? ofLumps[lump] : Interval.NonNegative;
        bool MayFall(State state, int i)
        {
            var emptied = rates[i].Substitute(state.Symbol, Expr.Zero);
            return Interval.Of([emptied], BoundsOf)[emptied].Low < 0;
        }

        var doubtful = family.Model.States.Where(MayFall).ToList();
        return family.Model.States.Count <= MaxSearchedWhole
            ? doubtful
            : doubtful.GroupBy(state => state.Place.Line)
                .SelectMany(line => new[] { line.First(), line.Last() }.Distinct());
    }

    // A factor such as (N - I - R) or (1 - N/K) stands for an amount that is left, so no real state makes it negative.
    private static IEnumerable<Expr> Remainders(Expr rate)
    {
        Expr[] sums =
        [
            .. from node in ExprGraph.InOrder([rate])
               where node.Op is Op.Multiply or Op.Divide
               from factor in node.Operands.ToArray()
               where factor.IsSum && !ExprGraph.Variables(factor).Contains(Expr.Time)
               select factor,
        ];
        return sums.Zip(ExprGraph.Evaluate(sums, _ => 0)).Where(sum => sum.Second > 0).Select(sum => sum.First);
    }

    // The names of the states that are occupied at a point where the rate is negative; null if none is found.
    private List<string>? Find()
    {
        foreach (var occupied in Choices())
        {
            var time = draws % 3 == 0 ? 0 : Elementary.Pow(10, 5 * (Draw() - 0.2));
            var shares = occupied.ToDictionary(state => state, _ => Draw() / occupied.Length);
            double RateAt(double total) =>
                Rate(variable => variable.Equals(Expr.Time) ? time : total * shares.GetValueOrDefault(variable));

            // Beyond the population only a steady drain counts: crowding that turns births negative is no slip.
            var beyond = 1e6 * population;
            if (RateAt(population) < 0 || RateAt(1e-3 * population) < 0 || RateAt(1e-9 * population) < 0
                || (RateAt(beyond) is var far and < 0 && RateAt(2 * beyond) / far is > 1.5 and < 2.5))
            {
                return [.. occupied.Select(state => state.Name)];
            }
        }

        return null;
    }

    // The fewest states first, so that the warning names those at fault.
    private IEnumerable<Expr[]> Choices()
    {
        var pairs = others.SelectMany((a, i) => others.Take(i).Select(b => new[] { b, a }));
        IEnumerable<Expr[]> few =
            [[], .. others.Take(MaxSearchedWhole).Select(state => new[] { state }), .. pairs.Take(Trials)];
        var mixed = Enumerable.Range(0, Trials).Select(_ => others.Where(_ => Draw() > 0.4).ToArray());
        return few.Concat(mixed);
    }

    private double Rate(Func<Expr, double> valueOf)
    {
        var values = ExprGraph.Evaluate(formulas, valueOf);
        return values.Skip(2).Any(remainder => remainder < 0) || Math.Abs(values[0]) <= Cancellation * values[1]
            ? double.NaN
            : values[0];
    }

    private double Draw() => Arbitrary.Share(draws++);
}
