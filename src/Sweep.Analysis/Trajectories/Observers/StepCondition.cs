using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>
/// A condition, taken apart so that it can be bounded over a part of a step. Each comparison has a gap, its right side
/// less its left. The gaps are functions of linear combinations of the states and time. Those are bounded as a whole,
/// so that what cancels in them, as in S + I + R − N, also cancels in their bounds.
/// </summary>
internal sealed class StepCondition
{
    // The cubic through a step's ends stays among the points that the tangents reach in a third of it. Going further
    // leaves room for the terms of higher order.
    private const double TangentReach = 0.5;

    private readonly LaneState lanes;
    private readonly Expr[] combinations;
    private readonly Expr[] standIns;
    private readonly Expr[] outerGaps;

    public StepCondition(LaneState lanes, Expr condition)
    {
        this.lanes = lanes;
        Whole = condition;
        var moving = lanes.Dynamics.Symbols.Append(Expr.Time).ToHashSet();
        var linearity = new Linearity(variable => moving.Contains(variable) ? Degree.Linear : Degree.Constant);
        Comparisons = [.. Dynamics.ComparisonsOf(condition).Where(node => linearity.Of(node) != Degree.Constant)];
        Gaps = Array.ConvertAll(Comparisons, comparison => comparison[1] - comparison[0]);

        // The list of a call's arguments is no number, so each of them is a combination of its own.
        var inner = ExprGraph.InOrder(Gaps)
            .Where(node => linearity.Of(node) == Degree.Other)
            .SelectMany(node => (node.Op == Op.Call ? node[1] : node).Operands.ToArray());
        combinations = [.. inner.Union(Gaps).Where(node => linearity.Of(node) == Degree.Linear)];
        standIns = [.. combinations.Select((_, i) => Expr.Variable($"#combination{i}"))];
        outerGaps = Products.Expand(ExprGraph.Substitute(Gaps, combinations.Zip(standIns).ToDictionary()));
    }

    public Expr Whole { get; }

    /// <summary>The comparisons that can change within a step.</summary>
    public Expr[] Comparisons { get; }

    public Expr[] Gaps { get; }

    /// <summary>Whether the condition may hold somewhere in a step, judged by its ends alone.</summary>
    public Expr MayHoldBetween(Instant before, Instant after)
    {
        var reach = TangentReach * (after.Time - before.Time);
        var first = lanes.Dynamics.At(combinations, before.State, before.Time);
        var last = lanes.Dynamics.At(combinations, after.State, after.Time);
        var leaving = Along(i => before.Derivatives[i], 1);
        var arriving = Along(i => after.Derivatives[i], 1);
        var given = standIns.Index().ToDictionary(pair => pair.Item, pair =>
        {
            var i = pair.Index;
            return Enclosure.Around(
                first[i] + (reach * leaving[i]), last[i] - (reach * arriving[i]), first[i], last[i]);
        });
        var gaps = Enclosure.Of(outerGaps, given);
        return Truth(gaps.Select((gap, k) => standIns.Contains(outerGaps[k]) ? gap : gap.Sanitised()), after).High;
    }

    /// <summary>
    /// The bounds of each gap between two fractions of the last step, and whether it is monotonic there.
    /// </summary>
    public (Enclosure Bounds, Expr IsMonotonic)[] Between(Expr from, Expr to)
    {
        var width = to - from;
        var first = lanes.Within(combinations, from, isCutOff: _ => false);
        var last = lanes.Within(combinations, to, isCutOff: _ => false);
        var middle = Along(i => lanes.RiseWithin(i, 0.5 * (from + to)), lanes.LastStep);
        var form = lanes.DenseForm;
        var terms = Enumerable.Range(0, form.Terms).Select(term => Along(i => lanes.Dense(i)[term], 0)).ToArray();
        var rises = Array.ConvertAll(standIns, standIn => Expr.Variable(standIn.Name + " rise"));
        var given = new Dictionary<Expr, Enclosure>();
        for (var i = 0; i < standIns.Length; i++)
        {
            // A curve strays from its chord by at most an eighth of its second derivative times the width squared.
            var bend = lanes.Kept * lanes.Kept
                * Expr.Sum(terms.Select((term, k) => form.MaxCurvature(k) * Expr.Abs(term[i])));
            var sag = bend * width * width * 0.125;
            var chord = Enclosure.Around(first[i], last[i]);
            given[standIns[i]] = new(chord.Low - sag, chord.High + sag);
            given[rises[i]] = new(middle[i] - (0.5 * bend * width), middle[i] + (0.5 * bend * width));
        }

        var direct = Enclosure.Of(outerGaps, given);
        var slopes =
            Enclosure.Of(Calculus.DirectionalDerivatives(outerGaps, standIns.Zip(rises).ToDictionary()), given);
        var starts = ExprGraph.Substitute(outerGaps, standIns.Zip(first).ToDictionary());
        var ends = ExprGraph.Substitute(outerGaps, standIns.Zip(last).ToDictionary());
        return [.. slopes.Select((slope, k) => Narrowed(direct[k].Sanitised(), slope, starts[k], ends[k], width))];
    }

    /// <summary>Whether the condition must hold and whether it may, given the bounds of its gaps.</summary>
    /// <param name="gaps">The bounds.</param>
    /// <param name="at">Where any bare number that serves as a condition is read.</param>
    public Enclosure Truth(IEnumerable<Enclosure> gaps, Instant at)
    {
        var given = Comparisons.Zip(gaps).ToDictionary(pair => pair.First, pair => pair.Second.Compared(pair.First.Op));
        var truth = Enclosure.Of([Whole], given)[0];
        var read = lanes.At([truth.Low, truth.High], at);
        return new Enclosure(read[0], read[1]);
    }

    // By the mean value theorem, a gap is no further from either end than its slope can take it.
    private static (Enclosure, Expr) Narrowed(Enclosure direct, Enclosure slope, Expr start, Expr end, Expr width)
    {
        // It may leap at a pole, where the slope has no bound.
        var isBounded = Expr.IsFinite(slope.High - slope.Low);
        slope = new(
            Expr.If(isBounded, slope.Low, double.NegativeInfinity),
            Expr.If(isBounded, slope.High, double.PositiveInfinity));
        var fall = Expr.Min(slope.Low, 0) * width;
        var rise = Expr.Max(slope.High, 0) * width;
        var low = Expr.Max(start + fall, Expr.Max(end - rise, direct.Low));
        var high = Expr.Min(start + rise, Expr.Min(end - fall, direct.High));
        return (new Enclosure(low, high), (slope.Low >= 0) | (slope.High <= 0));
    }

    /// <summary>How fast the combinations change as each component and time change at given rates.</summary>
    private Expr[] Along(Func<int, Expr> ofComponent, Expr ofTime)
    {
        var dynamics = lanes.Dynamics;
        var direction = dynamics.ComponentsIn(combinations).ToDictionary(i => dynamics.Symbols[i], ofComponent);
        direction[Expr.Time] = ofTime;
        return dynamics.At(Calculus.DirectionalDerivatives(combinations, direction), lanes.Now.State, lanes.Time);
    }
}
