using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// How a method writes its dense output: as a polynomial in θ, the fraction of the step, that is added to the value at
/// the step's start.
/// </summary>
/// <param name="Terms">The number of coefficients.</param>
internal abstract record DenseForm(int Terms)
{
    public abstract Expr Change(IReadOnlyList<Expr> coefficients, Expr fraction);

    /// <summary>The derivative of the change by the fraction.</summary>
    public abstract Expr Rise(IReadOnlyList<Expr> coefficients, Expr fraction);

    /// <summary>The most that a coefficient of 1 adds to the second derivative, anywhere in the step.</summary>
    public abstract double MaxCurvature(int term);
}

/// <summary>θ(c₀ + (1 − θ)(c₁ + θ(c₂ + (1 − θ)(…)))), which Runge–Kutta methods use.</summary>
internal sealed record AlternatingForm(int Terms) : DenseForm(Terms)
{
    public override Expr Change(IReadOnlyList<Expr> coefficients, Expr fraction) => coefficients
        .Index()
        .Reverse()
        .Aggregate(Expr.Zero, (inner, term) => (term.Item + inner) * Factor(term.Index, fraction));

    public override Expr Rise(IReadOnlyList<Expr> coefficients, Expr fraction)
    {
        var value = Expr.Zero;
        var rise = Expr.Zero;
        foreach (var (index, coefficient) in coefficients.Index().Reverse())
        {
            var inner = coefficient + value;
            rise = (rise * Factor(index, fraction)) + (index % 2 == 0 ? inner : -inner);
            value = inner * Factor(index, fraction);
        }

        return rise;
    }

    // The third term, θ²(1 − θ), bends the most.
    public override double MaxCurvature(int term) => term == 0 ? 0 : 4;

    private static Expr Factor(int term, Expr fraction) => term % 2 == 0 ? fraction : 1 - fraction;
}

/// <summary>c₀θ + c₁θ² + c₂θ³ + …, which is a Taylor series.</summary>
internal sealed record PowerForm(int Terms) : DenseForm(Terms)
{
    public override Expr Change(IReadOnlyList<Expr> coefficients, Expr fraction) =>
        fraction * Polynomial(coefficients, fraction);

    public override Expr Rise(IReadOnlyList<Expr> coefficients, Expr fraction) =>
        Polynomial([.. coefficients.Select((coefficient, term) => (term + 1) * coefficient)], fraction);

    public override double MaxCurvature(int term) => (term + 1) * term;

    // The even and the odd powers are summed side by side, which halves the wait.
    private static Expr Polynomial(IReadOnlyList<Expr> coefficients, Expr x)
    {
        Expr[] sums = [0, 0];
        for (var power = coefficients.Count - 1; power >= 0; power--)
        {
            sums[power % 2] = coefficients[power] + (sums[power % 2] * (x * x));
        }

        return sums[0] + (sums[1] * x);
    }
}
