using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Symbolic;

namespace Sweep.Analysis.Formulas;

/// <summary>
/// The numbers that formulas are checked against: the model solved at its present inputs, and at others nearby.
/// </summary>
internal sealed class TrialPoints
{
    private const int Count = 6;
    private const int MaxDraws = 24;

    // Inputs move by up to a tenth of themselves, and one at zero by up to a hundredth: far enough to show any wrong
    // term, and near enough that the population still settles in the same way.
    private const double Reach = 0.25;
    private const double SizeOfZero = 0.1;

    // A positive input is taken to lie between this and its inverse, so that a product of ten is still positive.
    private const double Tiny = 1e-30;

    // A state below this share of the population is zero, to the accuracy of the numerical search.
    private const double Empty = 1e-12;

    private readonly ReproductionSolver solver;
    private readonly Dictionary<Expr, double> present;

    /// <param name="family">The model with nothing varied.</param>
    /// <param name="inputs">The inputs that the formulas are over.</param>
    public TrialPoints(ModelFamily family, IEnumerable<string> inputs)
    {
        var program = new ReproductionProgram(family.AlsoVarying(inputs));
        Family = program.Family;
        System = program.System;
        solver = program.CreateSolver();
        present = Family.Varied.Zip(family.Bind(Family.Varied), (input, value) => (input, value.Value)).ToDictionary();
        var states = Solve(present)?.State ?? [];
        HasR0 = states.Length > 0;
        foreach (var (state, value) in Family.Model.States.Zip(states))
        {
            present[state.Symbol] = value > Empty * states.Max() ? value : 0;
        }

        var used = ExprGraph.Variables(Family.Bind([.. System.Rates, .. System.HeldRates]));
        Pinned = [.. Family.Varied.Where(input => HasR0 && used.Contains(input) && !CanMove(input))];
    }

    public ModelFamily Family { get; }

    public DiseaseFreeSystem System { get; }

    /// <summary>Whether R0 is defined at the present values.</summary>
    public bool HasR0 { get; }

    /// <summary>
    /// The inputs that cannot move alone without losing the disease-free state, as births that equal deaths.
    /// </summary>
    public List<Expr> Pinned { get; }

    /// <summary>The present value of an input, or the disease-free value of a state.</summary>
    public double PresentValueOf(Expr variable) => present[variable];

    /// <summary>Settles the comparisons that hold for all inputs with the signs that they have now.</summary>
    public Expr[] Decided(Expr[] formulas)
    {
        var bounds = Interval.Of(formulas, BoundsOf);
        bool IsBelow(Expr a, Expr b) => bounds[a].High < bounds[b].Low;
        bool IsNotAbove(Expr a, Expr b) => bounds[a].High <= bounds[b].Low;

        return ExprGraph.Rewrite(formulas, (node, rebuilt) => node.Op switch
        {
            _ when rebuilt.Op != node.Op => rebuilt,
            Op.Less when IsBelow(node[0], node[1]) => 1,
            Op.Less when IsNotAbove(node[1], node[0]) => 0,
            Op.LessOrEqual when IsNotAbove(node[0], node[1]) => 1,
            Op.LessOrEqual or Op.Equal when IsBelow(node[1], node[0]) => 0,
            Op.Equal when IsBelow(node[0], node[1]) => 0,
            Op.Min or Op.Max when IsNotAbove(node[0], node[1]) => rebuilt[node.Op == Op.Min ? 0 : 1],
            Op.Min or Op.Max when IsNotAbove(node[1], node[0]) => rebuilt[node.Op == Op.Min ? 1 : 0],
            Op.Abs when bounds[node[0]].Low >= 0 => rebuilt[0],
            _ => rebuilt,
        });
    }

    /// <summary>The present point, and then random ones at which R0 is defined.</summary>
    /// <param name="assumed">The inputs that are put equal to another, or to zero.</param>
    public List<Trial> Draw(IReadOnlyDictionary<Expr, Expr> assumed)
    {
        var draws = 0;
        var still = Pinned.Except(assumed.Values).ToHashSet();
        double Drawn(Expr input) =>
            still.Contains(input) ? present[input] : Moved(input, Reach * (Arbitrary.Share(draws++) - 0.5));
        Dictionary<Expr, double> Nearby()
        {
            var values = Family.Varied.ToDictionary(input => input, Drawn);
            foreach (var (input, value) in assumed)
            {
                values[input] = value.IsConstant ? value.Value : values[value];
            }

            return values;
        }

        var points = Enumerable.Range(0, MaxDraws).Select(_ => Nearby()).Prepend(present);
        return [.. points.Select(Solve).OfType<Trial>().Take(Count)];
    }

    /// <summary>Null where R0 is undefined.</summary>
    public Trial? Solve(Dictionary<Expr, double> inputs)
    {
        for (var i = 0; i < Family.Varied.Count; i++)
        {
            solver.Inputs[i] = inputs[Family.Varied[i]];
        }

        return solver.Solve() == Failure.None ? new Trial(inputs, [.. solver.DiseaseFreeState], solver.R0) : null;
    }

    private bool CanMove(Expr input) =>
        new[] { -0.01, 0.01 }.All(share => Solve(new(present) { [input] = Moved(input, share) }) is not null);

    // A move that would leave the range is made the other way.
    private double Moved(Expr input, double share)
    {
        var value = present[input];
        var step = value == 0 ? Math.Abs(share) * SizeOfZero : share * value;
        var range = Family.Model.Inputs.Get(input.Name);
        return new[] { value + step, value - step }.FirstOrDefault(range.Allows, value);
    }

    private Interval BoundsOf(Expr variable)
    {
        if (!Family.Varied.Contains(variable))
        {
            return Interval.NonNegative;
        }

        var range = Family.Model.Inputs.Get(variable.Name);
        var least = present[variable] switch { > Tiny => Tiny, >= 0 => 0, _ => range.Minimum };
        return new(Math.Max(range.Minimum, least), Math.Min(range.Maximum, Math.Max(1 / Tiny, present[variable])));
    }
}

/// <summary>The disease-free state and R0 at some values of the inputs, as the numerical methods find them.</summary>
internal sealed record Trial(Dictionary<Expr, double> Inputs, double[] State, double R0)
{
    public double[] Evaluate(params Expr[] formulas) => ExprGraph.Evaluate(formulas, input => Inputs[input]);
}
