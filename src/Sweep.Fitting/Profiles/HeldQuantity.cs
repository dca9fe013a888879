using Sweep.Fitting.Evaluation;
using Sweep.Models.Outputs;
using Sweep.Numerics.Optimization;

namespace Sweep.Fitting.Profiles;

/// <summary>Maximises the likelihood with one input or output held at a position.</summary>
internal abstract class HeldQuantity
{
    protected static SearchLimits Limits { get; } = new(Tolerance: 1e-6, MaxSteps: 500) { StartsNear = true };

    /// <summary>The longest step that cannot leap over a gap of any size worth reporting.</summary>
    public abstract double MaxStep { get; }

    public static HeldQuantity Of(FitEvaluator evaluator, int quantity) => evaluator.Fit.OutputAt(quantity) switch
    {
        null => new HeldInput(evaluator, quantity),
        { IsCondition: true } condition => new HeldOutput(evaluator, Margin.Of(condition)),
        var output => new HeldOutput(evaluator, output),
    };

    /// <summary>The position at each of some points of the unit cube.</summary>
    public abstract double[] Positions(ReadOnlySpan<double> points);

    /// <summary>The position nearest to a target that it may be asked to hold.</summary>
    public abstract double Allowed(double target);

    /// <summary>Searches from a guess. The position reached may miss the target by a small share of the step.</summary>
    public abstract Optimum Solve(double target, double step, double[] guess);

    private sealed class HeldInput(FitEvaluator evaluator, int input) : HeldQuantity
    {
        private readonly TrustRegion region = new(evaluator.Likelihood);

        public override double MaxStep => 0.04;

        public override double[] Positions(ReadOnlySpan<double> points) =>
            [.. points.ToArray().Chunk(evaluator.Fit.Free.Count).Select(point => point[input])];

        public override double Allowed(double target) => Math.Clamp(target, 0, 1);

        public override Optimum Solve(double target, double step, double[] guess) =>
            region.Minimize([.. guess[..input], target, .. guess[(input + 1)..]], Limits, held: input);
    }

    /// <summary>
    /// Adds one residual that pulls the output towards the target. Wherever that search ends, no point with the same
    /// output has a higher likelihood, so the result lies exactly on the profile although it misses the target a
    /// little.
    /// </summary>
    private sealed class HeldOutput(FitEvaluator evaluator, Output output) : HeldQuantity, ISumOfSquares
    {
        /// <summary>
        /// A miss by this share of the step is a residual of 1. A stiffer pull would only slow the search.
        /// </summary>
        private const double Slack = 0.1;

        private readonly Likelihood likelihood = evaluator.Likelihood;
        private TrustRegion? region;
        private double goal;
        private double slack;

        public override double MaxStep => double.MaxValue;

        public int Dimension => likelihood.Dimension;

        public int Residuals => 1 + likelihood.Residuals;

        public int Offsets => likelihood.Offsets;

        public override double[] Positions(ReadOnlySpan<double> points) =>
            evaluator.Evaluate(output, evaluator.ValuesAt(points));

        public override double Allowed(double target) => target;

        public override Optimum Solve(double target, double step, double[] guess)
        {
            goal = target;
            slack = Slack * step;
            region ??= new TrustRegion(this);
            var optimum = region.Minimize(guess, Limits);
            return double.IsFinite(optimum.Cost)
                ? optimum with { Cost = evaluator.CostsAt(optimum.Point)[0] }
                : optimum;
        }

        public void Evaluate(ReadOnlySpan<double> points, Span<double> terms)
        {
            var positions = Positions(points);
            var length = likelihood.Residuals + likelihood.Offsets;
            likelihood.Evaluate(points, terms[..(positions.Length * length)]);
            for (var i = positions.Length - 1; i >= 0; i--)
            {
                terms.Slice(i * length, length).CopyTo(terms[((i * (length + 1)) + 1)..]);
                terms[i * (length + 1)] = (positions[i] - goal) / slack;
            }
        }
    }
}
