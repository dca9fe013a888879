using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>R0, its elasticities and its thresholds as formulas of the varied inputs alone.</summary>
internal static class MeasureFormulas
{
    // Strains whose numbers are this close tie, so that R0 may have a corner.
    private const double TieTolerance = 1e-9;

    /// <summary>Null where the measure has no formula for this model.</summary>
    public static Guarded? Of(ReproductionProgram program, Measure measure)
    {
        if (measure.Kind == MeasureKind.Threshold)
        {
            return Threshold(program, measure.Input);
        }

        if (program.BlockRadii is null || SteadyState(program) is not { } steady)
        {
            return null;
        }

        var radii = program.BlockRadii.At(program.System.Free, steady);
        var r0 = GenerationFormulas.Greatest(radii);
        if (measure.Kind == MeasureKind.R0)
        {
            return new Guarded([Expr.Abs(r0)], radii.Holds);
        }

        var input = Expr.Variable(measure.Input);
        var system = program.System;
        var imports = new Guarded(program.Family.Bind(system.Imports), Expr.One).At(system.Free, steady);
        var elasticity = r0.Derivative(input) * input / r0;
        var hasOneLeader = Expr.Sum(radii.Values.Select(radius => radius >= (1 - TieTolerance) * r0)) < 2;
        var hasNoImports =
            Guarded.All(Calculus.Derivatives(imports.Values, input).Select(change => Expr.AreEqual(change, 0)));
        return new Guarded(
            [Expr.If(Expr.AreEqual(elasticity, 0), 0, elasticity)],
            radii.Holds & (r0 > 0) & hasOneLeader & hasNoImports & Expr.IsFinite(elasticity));
    }

    /// <summary>The search across lanes for a threshold that has no formula; null unless R0 has one.</summary>
    public static LaneThresholds? ThresholdSearch(
        ModelFamily family, ReproductionProgram program, ModelInput input, int lanes) =>
        input.Minimum >= 0 && input.Minimum < input.Maximum && Of(program, new Measure(MeasureKind.R0)) is { } r0
            ? new LaneThresholds(family, r0, input, lanes)
            : null;

    public static Guarded? Threshold(ReproductionProgram program, string input) =>
        program.BlockRadii is { Values.Count: 1 } radius && SteadyState(program) is { } steady
            ? ThresholdFormula.Of(
                radius.At(program.System.Free, steady), Expr.Variable(input), program.Family.Model.Inputs.Get(input))
            : null;

    /// <summary>A steady state that no varied input moves is found once, however hard its equations are.</summary>
    public static Guarded? SteadyState(ReproductionProgram program)
    {
        if (program.SteadyInputs.Length > 0 || program.SteadyFormula is { Holds.Value: 1 })
        {
            return program.SteadyFormula;
        }

        var solver = program.CreateSolver();
        return solver.FindDiseaseFreeState() == Failure.None
            ? new Guarded([.. solver.Free.ToArray().Select(Expr.Constant)], Expr.One)
            : null;
    }
}
