namespace Sweep.Analysis;

/// <summary>What the eigenvalues say of an equilibrium. Zeros that come from a conserved total do not count.</summary>
public enum Stability
{
    /// <summary>Every eigenvalue has a negative real part.</summary>
    Stable,

    /// <summary>An eigenvalue has a positive real part.</summary>
    Unstable,

    /// <summary>The leading real part is zero to within rounding, so the eigenvalues do not decide.</summary>
    Marginal,
}
