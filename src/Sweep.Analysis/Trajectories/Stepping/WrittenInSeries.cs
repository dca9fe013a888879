using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// A small model's Taylor step as one formula. It works with derivatives by the fraction of the step: the equations,
/// with the step in their coefficients, then lead from each order to the next with no scaling in between.
/// </summary>
internal sealed class WrittenInSeries(TaylorForm form, LaneState lanes, RoutineBuilder routine)
{
    private static readonly Expr Size = Expr.Variable("#size");

    private readonly Expr[] forcings = [.. form.Forcings.Select(forcing => forcing.Value)];

    // Below, a forcing counts as one more component.
    private readonly Expr[] symbols = [.. lanes.Dynamics.Symbols, .. form.Forcings.Select(forcing => forcing.Symbol)];
    private readonly Dictionary<NonlinearTerm, Leibniz> rules =
        form.Terms.ToDictionary(term => term, term => new Leibniz(term));

    /// <param name="size">The length of the step.</param>
    /// <param name="settle">What is done to each new component before its derivative is taken.</param>
    /// <param name="observed">The components that need dense output.</param>
    public TaylorStep Step(Expr size, Func<Expr, int, Expr> settle, IReadOnlyList<int> observed)
    {
        var start = lanes.Now;
        var degree = lanes.DenseForm.Terms;
        var moving = form.Terms.Select(term => term.Symbol).Concat(symbols).ToHashSet();
        var scaledRates = Regrouping.Apply(Array.ConvertAll(form.Rates, rate => Size * rate), moving.Contains);

        // The first derivatives are known from the last step, so order 0 is worked out for its terms alone.
        Expr[] slopes = [.. start.Derivatives, .. At(Calculus.Derivatives(forcings, Expr.Time), start.Time)];
        List<Expr[]> derivatives =
            [[.. start.State, .. At(forcings, start.Time)], Array.ConvertAll(slopes, slope => size * slope)];
        WithTerms(derivatives[0], size, unit: 1, NextDerivative);
        var turns = At([.. form.Forcings.Select(forcing => size * forcing.Frequency)], start.Time);
        Expr Term(int order, int i) => 1 / Factorial(order) * derivatives[order][i];
        var changes = derivatives[1];
        for (var order = 1; order < degree; order++)
        {
            var values = WithTerms(derivatives[order], size, unit: 0, NextDerivative);
            var forced = turns.Select((turn, k) => -(turn * turn) * derivatives[order - 1][start.State.Length + k]);
            derivatives.Add(routine.Milestone([.. ExprGraph.Substitute(scaledRates, values), .. forced]));
            changes = routine.Milestone(Array.ConvertAll(lanes.All, i => changes[i] + Term(order + 1, i)));
            if (order + 1 < degree)
            {
                routine.Milestone([.. rules.Values.Select(rule => rule.Prepare())]);
            }
        }

        var endTime = start.Time + size;
        Expr[] state = [.. start.State.Select((value, i) => settle(value + changes[i], i))];
        var atEnd = WithTerms([.. state, .. At(forcings, endTime)], size, unit: 1, (term, a, b) => term.Of(a, b));

        // The equations are linear in the variables of the form. So their defect comes from what the series of the
        // slope leaves out of each: the components' last order, and all orders of the others from that one on.
        var last = Array.ConvertAll(lanes.All, i => Term(degree, i));
        var tails = symbols.Index().Skip(last.Length).Select(forcing =>
            atEnd[forcing.Item] - Expr.Sum(Enumerable.Range(0, degree).Select(order => Term(order, forcing.Index))));
        var leftOut = Values([.. last, .. tails], size, unit: 0);
        foreach (var (term, rule) in rules)
        {
            leftOut[term.Symbol] = atEnd[term.Symbol] - rule.Sum;
        }

        var defects = ExprGraph.Substitute(scaledRates, leftOut);
        var dense = observed.SelectMany(i => lanes.Dense(i).Select((slot, term) =>
            slot.Assign(1 / Factorial(term + 1) * routine.Keep(derivatives[term + 1][i]))));
        return new TaylorStep(
            new Instant(state, ExprGraph.Substitute(form.Rates, atEnd), endTime),
            i => defects[i],
            Array.ConvertAll(last, routine.Keep),
            new RoutineBuilder(lanes.Builder).Finish(dense),
            new RateCode(lanes).Evaluate);
    }

    private static Expr[] At(Expr[] formulas, Expr time) =>
        ExprGraph.Substitute(formulas, new Dictionary<Expr, Expr> { [Expr.Time] = time });

    private static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);

    private Expr NextDerivative(NonlinearTerm term, Expr left, Expr right) =>
        routine.Milestone([rules[term].Next(left, right)])[0];

    private Dictionary<Expr, Expr> Values(Expr[] components, Expr size, double unit)
    {
        var values = new Dictionary<Expr, Expr> { [TaylorForm.Unit] = unit, [Size] = size };
        for (var i = 0; i < components.Length; i++)
        {
            values[symbols[i]] = components[i];
        }

        return values;
    }

    /// <summary>What stands for each variable of the form, with the terms made from their two operands.</summary>
    private Dictionary<Expr, Expr> WithTerms(
        Expr[] components, Expr size, double unit, Func<NonlinearTerm, Expr, Expr, Expr> combine)
    {
        var values = Values(components, size, unit);
        foreach (var level in form.Levels)
        {
            var operands = ExprGraph.Substitute([.. level.SelectMany(term => new[] { term.Left, term.Right })], values);
            for (var i = 0; i < level.Count; i++)
            {
                values[level[i].Symbol] = combine(level[i], operands[2 * i], operands[(2 * i) + 1]);
            }
        }

        return values;
    }

    /// <summary>
    /// Leibniz's rule for one term, order after order. A quotient q = a/b follows from the rule for the product a = qb.
    /// </summary>
    private sealed class Leibniz(NonlinearTerm term)
    {
        // The Taylor coefficients of the two factors.
        private readonly List<Expr> first = [];
        private readonly List<Expr> second = [];
        private Expr inner = 0;

        /// <summary>The term's series so far, at the end of the step.</summary>
        public Expr Sum { get; private set; } = 0;

        /// <summary>The term's next derivative, from those of its operands.</summary>
        public Expr Next(Expr left, Expr right)
        {
            var order = first.Count;
            var derivative = order == 0 ? term.Of(left, right)
                : term.IsQuotient ? (left - (inner + (first[0] * right))) * (1 / second[0])
                : inner + (first[0] * right) + (left * second[0]);
            var weight = 1 / Factorial(order);
            first.Add(weight * (term.IsQuotient ? derivative : left));
            second.Add(weight * right);
            Sum += weight * derivative;
            return derivative;
        }

        /// <summary>
        /// The part of the next derivative that needs only the orders so far. It is summed from the middle outwards,
        /// so the newest coefficients come last, and in two halves that do not wait for each other.
        /// </summary>
        public Expr Prepare()
        {
            var order = first.Count;
            var lower = Expr.Zero;
            var upper = Expr.Zero;
            for (var j = order / 2; j >= 1; j--)
            {
                lower += first[j] * second[order - j];
                if (2 * j < order)
                {
                    upper += first[order - j] * second[j];
                }
            }

            return inner = Factorial(order) * (lower + upper);
        }
    }
}
