using Sweep.Symbolic;

namespace Sweep.Analysis.Formulas;

/// <summary>A spectral radius, or an entry of the next-generation matrix, as a formula.</summary>
/// <param name="Value">The formula.</param>
/// <param name="ElasticityTo">Derives its elasticity to an input.</param>
internal sealed record RadiusFormula(Expr Value, Func<Expr, Expr> ElasticityTo)
{
    /// <summary>The name for the whole, where an elasticity uses it.</summary>
    public const string OwnName = "R_0";

    /// <summary>The parts that have a meaning of their own, with names for them.</summary>
    public IReadOnlyList<(Expr Part, string Name)> Parts { get; init; } = [];

    public static RadiusFormula Greater(RadiusFormula a, RadiusFormula b) => new(
        Expr.Max(a.Value, b.Value), input => Expr.If(b.Value <= a.Value, a.ElasticityTo(input), b.ElasticityTo(input)));
}
