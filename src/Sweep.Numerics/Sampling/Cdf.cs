using Sweep.Numerics.Functions;

namespace Sweep.Numerics.Sampling;

/// <summary>
/// The probabilities below and above a value. Both are kept, since 1 less a tiny one loses its digits.
/// </summary>
internal readonly record struct Tails(double Lower, double Upper);

/// <summary>An untruncated distribution's CDF and its inverse, each accurate in both tails.</summary>
internal abstract class Cdf(double least, double greatest)
{
    public double Least => least;

    public double Greatest => greatest;

    /// <summary>The relative rounding error of the smaller tail.</summary>
    public virtual double TailError => 2e-15;

    public static Cdf Of(DistributionKind kind, IReadOnlyList<double> arguments) => kind switch
    {
        DistributionKind.Uniform => new Uniform(arguments[0], arguments[1]),
        DistributionKind.LogUniform =>
            new Exponentiated(
                new Uniform(Elementary.Log(arguments[0]), Elementary.Log(arguments[1])), arguments[0], arguments[1]),
        DistributionKind.Triangular => new Triangular(arguments[0], arguments[1], arguments[2]),
        DistributionKind.Normal => new Normal(arguments[0], arguments[1]),
        DistributionKind.LogNormal =>
            new Exponentiated(new Normal(Elementary.Log(arguments[0]), arguments[1]), 0, double.PositiveInfinity),
        DistributionKind.Beta => new BetaCdf(arguments[0], arguments[1]),
        DistributionKind.Gamma => new GammaCdf(arguments[0], arguments[1]),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    public Tails TailsAt(double x) => x <= least ? new(0, 1) : x >= greatest ? new(1, 0) : TailsInside(x);

    public abstract double Invert(Tails tails);

    protected abstract Tails TailsInside(double x);

    private sealed class Uniform(double a, double b) : Cdf(a, b)
    {
        public override double Invert(Tails tails) => Least + (tails.Lower * (Greatest - Least));

        protected override Tails TailsInside(double x) =>
            new((x - Least) / (Greatest - Least), (Greatest - x) / (Greatest - Least));
    }

    private sealed class Triangular(double a, double mode, double b) : Cdf(a, b)
    {
        private readonly double width = b - a;
        private readonly double rising = (mode - a) / (b - a);
        private readonly double falling = (b - mode) / (b - a);

        public override double Invert(Tails tails) => tails.Lower < rising
            ? Least + (width * Math.Sqrt(tails.Lower * rising))
            : Greatest - (width * Math.Sqrt(tails.Upper * falling));

        protected override Tails TailsInside(double x)
        {
            var left = (x - Least) / width;
            var right = (Greatest - x) / width;
            var tail = left < rising ? left * left / rising : right * right / falling;
            return left < rising ? new(tail, 1 - tail) : new(1 - tail, tail);
        }
    }

    private sealed class Normal(double mean, double sd) : Cdf(double.NegativeInfinity, double.PositiveInfinity)
    {
        private readonly double unit = sd * Math.Sqrt(2);

        public override double Invert(Tails tails) => tails.Lower < tails.Upper
            ? mean - (unit * SpecialFunctions.ErfcInv(2 * tails.Lower))
            : mean + (unit * SpecialFunctions.ErfcInv(2 * tails.Upper));

        protected override Tails TailsInside(double x) =>
            new(SpecialFunctions.Erfc((mean - x) / unit) / 2, SpecialFunctions.Erfc((x - mean) / unit) / 2);
    }

    private sealed class Exponentiated(Cdf logarithm, double least, double greatest) : Cdf(least, greatest)
    {
        public override double Invert(Tails tails) => Elementary.Exp(logarithm.Invert(tails));

        protected override Tails TailsInside(double x) => logarithm.TailsAt(Elementary.Log(x));
    }
}
