using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// Makes <c>increase</c> a formula of the present, for measures that follow it through every step. Over a span, it
/// takes the past from a copy of the system that starts that much later. Since a row of data, an event notes the past.
/// </summary>
/// <param name="system">The system before any of that is added.</param>
/// <param name="rows">The times of the data's rows.</param>
internal sealed class Increases(HybridSystem system, IReadOnlyList<double> rows)
{
    private readonly Dictionary<Expr, Dictionary<Expr, Expr>> copies = [];

    /// <summary>The system with all that was added so far.</summary>
    public HybridSystem System { get => field ?? system; private set; }

    public static bool AreIn(params IEnumerable<Expr> formulas) =>
        ExprGraph.InOrder(formulas).Exists(node => node.Op == Op.Increase);

    /// <summary>A table whose step at any time is the time of the last row so far, or 0 if there is none.</summary>
    public static TimeTable RowTable(IEnumerable<double> rows)
    {
        double[] times = [.. rows.Append(0).Distinct().Order()];
        return new TimeTable("rows", times, times);
    }

    public Expr[] Replace(IReadOnlyList<Expr> formulas) => ExprGraph.Rewrite(formulas, (_, node) => node.Op switch
    {
        Op.Increase when node[1].IsZero => node[0] - AtLastRow(node[0]),
        Op.Increase => Expr.If(node[1] >= 0, node[0] - node[0].Substitute(Delayed(node[1])), double.NaN),
        _ => node,
    });

    private Expr AtLastRow(Expr formula)
    {
        var value = new HeldValue(Expr.Variable($"#noted{System.Held.Count}"), 0);
        var time = new HeldValue(Expr.Variable($"#noted{System.Held.Count + 1}"), -1);
        var row = Expr.Steps(RowTable(rows), Expr.Time);
        var note = new ModelEvent(default, [new(value.Symbol, formula), new(time.Symbol, Expr.Time)])
        {
            Condition = row > time.Symbol * (1 + SwitchFinder.SameMoment),
        };
        System = System with { Held = [.. System.Held, value, time], Events = [.. System.Events, note] };
        return value.Symbol;
    }

    /// <summary>What stands for each variable in the copy that is delayed by a span.</summary>
    private Dictionary<Expr, Expr> Delayed(Expr span)
    {
        if (copies.TryGetValue(span, out var known))
        {
            return known;
        }

        var copy = system.States.Select(state => state.Symbol)
            .Concat(system.Held.Select(value => value.Symbol))
            .ToDictionary(symbol => symbol, symbol => Expr.Variable($"#delayed{copies.Count} {symbol.Name}"));
        copy[Expr.Time] = Expr.Max(Expr.Time - span, 0);
        var rates = ExprGraph.Substitute([.. system.States.Select(state => state.Rate)], copy);
        var states = system.States.Zip(rates, (state, rate) =>
            state with { Symbol = copy[state.Symbol], Rate = Expr.If(Expr.Time >= span, rate, 0) });
        var events =
            HybridSystem.Rewrite(system.Events, formulas => ExprGraph.Substitute(formulas, copy), key => copy[key]);
        System = System with
        {
            States = [.. System.States, .. states],
            Held = [.. System.Held, .. system.Held.Select(value => value with { Symbol = copy[value.Symbol] })],
            Events = [.. System.Events, .. events.SelectMany(item => Postponed(item, span))],
        };
        return copies[span] = copy;
    }

    // The copy waits at its state just after time 0, so what fires at the start is not postponed.
    private static ModelEvent[] Postponed(ModelEvent item, Expr span)
    {
        if (item.Time is not { } time)
        {
            return [item];
        }

        if (item.Interval is not { } interval)
        {
            return [item with { Time = Expr.If(time > 0, time + span, time) }];
        }

        var first = Expr.If(time < 0, Expr.Mod(time, interval), time);
        return
        [
            item with { Time = Expr.If(first > 0, -1, 0), Interval = null },
            item with { Time = Expr.If(first > 0, first, interval) + span },
        ];
    }
}
