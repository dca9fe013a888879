using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Branches;

/// <summary>A scenario's equilibria as a curve in one parameter, with the absent states held at zero.</summary>
internal sealed class EquilibriumCurve(SteadyStateEquations equations, bool[] absent, bool pivots) : ICurve
{
    private readonly SparseStep? compiled = pivots || absent.Contains(true) ? null : equations.System.Step;

    public bool IsSmooth => equations.System.IsSmooth;

    private BorderedSystem Bordered => field ??= new BorderedSystem(equations.Width);

    public bool Linearize(
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> normal,
        ReadOnlySpan<double> scale,
        Span<double> correction,
        Span<double> tangent)
    {
        if (compiled is not null)
        {
            return compiled.Run(equations, point, normal, correction, tangent);
        }

        equations.Evaluate(point);
        SetRows(Bordered, equations, absent, scale);
        return Bordered.Solve(normal, scale, correction, tangent);
    }

    /// <summary>Puts the equations, as last evaluated, into the first rows of a Newton step.</summary>
    public static void SetRows(
        BorderedSystem bordered, SteadyStateEquations equations, bool[] absent, ReadOnlySpan<double> scale)
    {
        for (var i = 0; i < equations.Count; i++)
        {
            if (absent[i])
            {
                bordered.Hold(i);
            }
            else
            {
                bordered.SetRow(i, equations.Row(i), equations.Residual(i), scale, absent);
            }
        }
    }
}
