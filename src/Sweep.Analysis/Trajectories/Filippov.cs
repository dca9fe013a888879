using System.Numerics;
using Sweep.Analysis.Scenarios;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// The equations of a trajectory that both sides of a switch push back onto it (Filippov, Differential Equations with
/// Discontinuous Righthand Sides, 1988). It spends a share of its time on each side, and that share is the one that
/// keeps the gap at zero. So each formula becomes its mean over the two sides. Several switches count as independent.
/// </summary>
internal sealed class Filippov
{
    // The mean of a formula that is not linear in its switches takes three copies of it for each of them.
    private const int MaxEntangled = 4;

    // Every evaluation of the equations solves a linear system for the shares of switches that act on each other.
    private const int MaxCoupled = 64;

    // Newton's method finds the shares in one step unless they multiply each other.
    private const int StepsForProducts = 4;

    private readonly Switch[] switches;
    private readonly Expr[] shares;
    private readonly Dictionary<Expr, BigInteger> bits;
    private readonly Dictionary<Expr, Expr> solved = [];
    private BigInteger unresolved;
    private bool hasProducts;

    /// <param name="found">The switches, with their orders.</param>
    /// <param name="states">The states, with frozen equations.</param>
    public Filippov(IReadOnlyList<Switch> found, IReadOnlyList<Component> states)
    {
        switches = [.. found.Where(candidate => candidate.Order > 0)];
        shares = Array.ConvertAll(switches, candidate => Expr.Variable(candidate.Side.Name + " share"));
        bits = Bits(switches);

        // A switch of the equations whose gap depends on a sliding one has no single side to be on.
        var inEquations = ExprGraph.Variables(states.Select(state => state.Rate));
        Expr[] gaps =
            [.. found.Where(candidate => inEquations.Contains(candidate.Side)).Select(candidate => candidate.Gap)];
        var behind = Dependence(gaps, bits);
        unresolved = gaps.Aggregate(BigInteger.Zero, (all, gap) => all | behind[gap]);

        var means = Mean([.. states.Select(state => state.Rate)], bits);
        var flow = Flow(states.Zip(means, (state, mean) => state with { Rate = mean }));
        var speeds = Calculus.DirectionalDerivatives([.. switches.Select(candidate => candidate.Gap)], flow);
        var bends =
            Calculus.DirectionalDerivatives([.. speeds.Select((speed, k) => switches[k].Order == 2 ? speed : 0)], flow);
        Solve([.. switches.Select((candidate, k) =>
            Expr.If(candidate.IsSliding, candidate.Order == 1 ? speeds[k] : bends[k], shares[k] - 0.5))]);
    }

    /// <summary>The direction in which states and time move.</summary>
    public static Dictionary<Expr, Expr> Flow(IEnumerable<Component> states) =>
        states.Select(state => (state.Symbol, state.Rate)).Append((Expr.Time, Expr.One)).ToDictionary();

    /// <summary>The switches, with the order of each that makes a formula jump.</summary>
    public static Switch[] WithOrders(SwitchFinder switches, IReadOnlyList<Component> states)
    {
        if (!switches.Found.Any(switches.IsJump))
        {
            return [.. switches.Found];
        }

        Expr[] rates = [.. states.Select(state => state.Rate)];
        Expr[] gaps = [.. switches.Found.Select(candidate => candidate.Gap)];
        var own = Bits(switches.Found);
        Dictionary<Expr, BigInteger> ByRates(Dictionary<Expr, BigInteger> sources)
        {
            var behind = Dependence(rates, sources);
            return states.ToDictionary(state => state.Symbol, state => behind[state.Rate]);
        }

        var once = ByRates(own);
        var first = Dependence(gaps, once);
        var second = Dependence(gaps, ByRates(once));
        return [.. switches.Found.Select(candidate => candidate with
        {
            Order = !switches.IsJump(candidate) ? 0
                : !(first[candidate.Gap] & own[candidate.Side]).IsZero ? 1
                : !(second[candidate.Gap] & own[candidate.Side]).IsZero ? 2
                : 0,
        })];
    }

    /// <summary>The formulas as they are while any of the switches slide, or none.</summary>
    public Expr[] Average(IReadOnlyList<Expr> formulas) => ExprGraph.Substitute(Mean(formulas, bits), solved);

    /// <summary>The switches with their shares. Call it after all other formulas have been averaged.</summary>
    public Switch[] Complete(IReadOnlyList<Switch> found)
    {
        var gaps = Average([.. found.Select(candidate => candidate.Gap)]);
        return [.. found.Select((candidate, i) =>
            bits.TryGetValue(candidate.Side, out var bit) && (unresolved & bit).IsZero
            ? candidate with { Gap = gaps[i], CanSlide = true, Share = solved[shares[IndexOf(bit)]] }
            : candidate with { Gap = gaps[i] })];
    }

    private static Dictionary<Expr, BigInteger> Bits(IEnumerable<Switch> switches) =>
        switches.Index().ToDictionary(pair => pair.Item.Side, pair => BigInteger.One << pair.Index);

    private static int IndexOf(BigInteger set) => (int)BigInteger.TrailingZeroCount(set);

    /// <summary>For every subexpression, the union of the sets that its variables have.</summary>
    private static Dictionary<Expr, BigInteger> Dependence(
        IEnumerable<Expr> formulas, Dictionary<Expr, BigInteger> sources)
    {
        var sets = new Dictionary<Expr, BigInteger>();
        foreach (var node in ExprGraph.InOrder(formulas))
        {
            var set = sources.GetValueOrDefault(node);
            foreach (var operand in node.Operands)
            {
                set |= sets[operand];
            }

            sets[node] = set;
        }

        return sets;
    }

    private void Solve(Expr[] residuals)
    {
        var jacobian = Calculus.SparseJacobian(residuals, shares);
        var isDiagonal = jacobian.Index().All(row => row.Item.Keys.All(column => column == row.Index));
        var guess = Array.ConvertAll(shares, _ => Expr.Constant(0.5));
        var steps = isDiagonal || !hasProducts ? 1 : StepsForProducts;
        if (!isDiagonal && switches.Length > MaxCoupled)
        {
            unresolved = BigInteger.MinusOne;
            steps = 0;
        }

        for (var step = 0; step < steps; step++)
        {
            var at = shares.Zip(guess).ToDictionary();
            var values = ExprGraph.Substitute(residuals, at);
            Expr[] change;
            if (isDiagonal)
            {
                var diagonal = ExprGraph.Substitute([.. jacobian.Select((row, k) => row[k])], at);
                change = [.. values.Zip(diagonal, (value, derivative) => value / derivative)];
            }
            else
            {
                var entries = jacobian.SelectMany(row => shares.Select((_, j) => row.GetValueOrDefault(j, Expr.Zero)));
                change = new SymbolicLu([.. ExprGraph.Substitute([.. entries], at).Chunk(shares.Length)]).Solve(values);
            }

            guess = [.. guess.Zip(change, (share, by) => share - by)];
        }

        foreach (var (share, value) in shares.Zip(guess))
        {
            solved[share] = value;
        }
    }

    private Expr[] Mean(IReadOnlyList<Expr> formulas, Dictionary<Expr, BigInteger> open)
    {
        var sets = Dependence(formulas, open);
        var means = new Dictionary<Expr, Expr>();
        foreach (var node in ExprGraph.InOrder(formulas))
        {
            means[node] = sets[node].IsZero || node.Op == Op.Variable ? node : Mean(node, sets, means, open);
        }

        return [.. formulas.Select(formula => means[formula])];
    }

    private Expr Mean(
        Expr node, Dictionary<Expr, BigInteger> sets, Dictionary<Expr, Expr> means, Dictionary<Expr, BigInteger> open)
    {
        var operands = node.Operands.ToArray();
        var mean = Array.ConvertAll(operands, operand => means[operand]);
        // A side's own mean is never taken: it is only compared with zero, which is no linear use.
        var usesSide = Array.Exists(operands, open.ContainsKey);
        if (!usesSide && node.Op is Op.Add or Op.Subtract or Op.Negate or Op.Vector or Op.Dot)
        {
            return Expr.Apply(node.Op, mean);
        }

        var first = sets[operands[0]];
        var others = operands.Skip(1).Aggregate(BigInteger.Zero, (all, operand) => all | sets[operand]);
        var shared = first & others;
        hasProducts |= !first.IsZero && !others.IsZero;
        var ofIndependent = node.Op switch
        {
            _ when usesSide || !shared.IsZero => null,
            Op.Multiply => mean[0] * mean[1],
            Op.Divide when others.IsZero => mean[0] / mean[1],
            Op.If when first.IsZero => Expr.If(mean[0], mean[1], mean[2]),
            Op.If when operands[0].IsCondition => Mix(mean[0], mean[1], mean[2]),
            Op.Not when operands[0].IsCondition => 1 - mean[0],
            Op.And when Array.TrueForAll(operands, operand => operand.IsCondition) => mean[0] * mean[1],
            Op.Or when Array.TrueForAll(operands, operand => operand.IsCondition) =>
                1 - ((1 - mean[0]) * (1 - mean[1])),
            _ => null,
        };
        return ofIndependent ?? Expand(node, shared.IsZero ? sets[node] : shared, open);
    }

    // The branch that is not taken may be NaN, so it is left out wherever its share is zero.
    private static Expr Mix(Expr share, Expr then, Expr otherwise) => Expr.If(
        Expr.AreEqual(share, 1),
        then,
        Expr.If(Expr.AreEqual(share, 0), otherwise, otherwise + (share * (then - otherwise))));

    /// <summary>
    /// The mean of a formula, by working it out on both sides of one of the switches that entangle it.
    /// </summary>
    private Expr Expand(Expr node, BigInteger entangled, Dictionary<Expr, BigInteger> open)
    {
        var count = (int)BigInteger.PopCount(entangled);
        hasProducts |= count > 1;
        if (count + bits.Count - open.Count > MaxEntangled)
        {
            unresolved |= entangled;
            return node;
        }

        var k = IndexOf(entangled);
        var side = switches[k].Side;
        Expr On(double sign) => node.Substitute(new Dictionary<Expr, Expr> { [side] = sign });
        var means = Mean([On(1), On(-1), node], open.Where(pair => !pair.Key.Equals(side)).ToDictionary());
        return Expr.If(switches[k].IsSliding, means[1] + (shares[k] * (means[0] - means[1])), means[2]);
    }
}
