using Sweep.Numerics.Sampling;
using Sweep.Symbolic;

namespace Sweep.Analysis.Scenarios;

/// <summary>Numbers with no relation among them, for starts and trial points. They are the same in every run.</summary>
internal static class Arbitrary
{
    /// <summary>A size at which a few shares can be taken from 1 and leave it positive, as in 1 − p − q.</summary>
    public const double SmallShare = 0.1;

    /// <summary>Far apart, so that a flow is seen even if it starts only above or below some level.</summary>
    public static IReadOnlyList<double> Scales { get; } = [1, 1e-6, 1e6];

    /// <summary>A number between 0.1 and 0.9.</summary>
    public static double Share(int index) => 0.1 + (0.8 * Hashing.ToUnit(Hashing.Bits(0, (ulong)index)));

    /// <summary>Evaluates formulas with each variable at some share of its size.</summary>
    public static double[] Evaluate(IReadOnlyList<Expr> formulas, Func<Expr, double> sizeOf)
    {
        var draws = 0;
        return ExprGraph.Evaluate(formulas, variable => sizeOf(variable) * Share(draws++));
    }
}
