using Sweep.Analysis.Branches;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Numerics.Continuation;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// A model's equilibria as both of a family's varied inputs move. One more equation makes a curve of them.
/// </summary>
internal sealed class PlaneEquations
{
    private readonly NormalForm normalForm;
    private readonly Frame frame;
    private readonly BorderedSystem bordered;

    public PlaneEquations(EquilibriumSystem system)
    {
        System = system;
        Equations = new SteadyStateEquations(system.InInputs([.. system.Family.Varied]));
        normalForm = new NormalForm([], Equations.System.Coordinates, Equations.System.Equations);
        frame = normalForm.CreateFrame();
        bordered = new BorderedSystem(Equations.Width);
        Kinks = [.. Switches.KinkMargins(system.Family.Bind(system.Rates), system.Symbols)];
    }

    public EquilibriumSystem System { get; }

    public SteadyStateEquations Equations { get; }

    /// <summary>For each kink of the rates, a formula that is zero on it.</summary>
    public Expr[] Kinks { get; }

    public LyapunovCoefficient Lyapunov => field ??= new LyapunovCoefficient(Equations);

    /// <summary>The gradient of left·J·right.</summary>
    public ReadOnlySpan<double> Gradient(ReadOnlySpan<double> point, double[] left, double[] right) =>
        normalForm.Gradient(frame, [], point, left, right);

    public double[] Evaluate(IReadOnlyList<Expr> formulas, double[] point)
    {
        var values = Equations.System.Coordinates.Zip(point).ToDictionary();
        return ExprGraph.Evaluate(formulas, variable => values[variable]);
    }

    /// <summary>The Newton step of the equilibrium, as last evaluated, together with one more condition.</summary>
    public bool Solve(
        bool[] absent,
        ReadOnlySpan<double> gradient,
        double residual,
        ReadOnlySpan<double> normal,
        ReadOnlySpan<double> scale,
        Span<double> correction,
        Span<double> tangent)
    {
        EquilibriumCurve.SetRows(bordered, Equations, absent, scale);
        bordered.SetRow(Equations.Count, gradient, residual, scale, absent);
        return bordered.Solve(normal, scale, correction, tangent);
    }
}
