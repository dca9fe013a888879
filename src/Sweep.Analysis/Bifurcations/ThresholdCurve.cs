using Sweep.Analysis.Reproduction;
using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Bifurcations;

/// <summary>The curve R0 = 1 in the plane of a family's two varied inputs, with the exact gradient of R0.</summary>
internal sealed class ThresholdCurve : IBifurcationCurve
{
    private readonly BranchSurveyor tools;
    private readonly ReproductionSolver solver;
    private readonly Elasticities elasticities;
    private readonly BorderedSystem bordered = new(2);

    public ThresholdCurve(BranchSurveyor tools)
    {
        this.tools = tools;
        solver = tools.Program.Input.Reproduction.CreateSolver();
        elasticities = new Elasticities(tools.Program.Input.Reproduction, solver);
    }

    public PlaneCurveKind Kind => PlaneCurveKind.Threshold;

    // R0 has a corner where another strain takes the lead.
    public bool IsSmooth => false;

    public IEnumerable<(CodimensionTwoKind Kind, Func<double[], double> Test)> Tests =>
        [(CodimensionTwoKind.DegenerateTranscritical, point => tools.AtThreshold(point).Coefficients.A)];

    public void ReferTo(double[] point)
    {
        // Nothing about R0 depends on the way by which a point was reached.
    }

    public bool Linearize(
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> normal,
        ReadOnlySpan<double> scale,
        Span<double> correction,
        Span<double> tangent)
    {
        point.CopyTo(solver.Inputs);
        elasticities.Prepare();
        bordered.SetRow(
            0, [elasticities.RelativeChange(0, 1), elasticities.RelativeChange(1, 1)], 1 - (1 / solver.R0), scale, []);
        return bordered.Solve(normal, scale, correction, tangent);
    }
}
