using Sweep.Analysis.Scenarios;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>R0 and its elasticities as formulas of the varied inputs alone.</summary>
internal static class MeasureFormulas
{
    /// <summary>Null where the measure has no formula for this model.</summary>
    public static Guarded? Of(ReproductionProgram program, Measure measure)
    {
        if (measure.Kind == MeasureKind.Threshold || program.BlockRadii is null || Rest(program) is not { } rest)
        {
            return null;
        }

        var radii = program.BlockRadii.At(program.System.Free, rest);
        var r0 = GenerationFormulas.Greatest(radii);
        if (measure.Kind == MeasureKind.R0)
        {
            return new Guarded([Expr.Abs(r0)], radii.Holds);
        }

        var input = Expr.Variable(measure.Input);
        var system = program.System;
        var imports = new Guarded(program.Family.Bind([.. system.HeldRates.Take(system.Infected.Count)]), Expr.One).At(system.Free, rest);
        var elasticity = r0.Derivative(input) * input / r0;
        var hasOneLeader = Expr.Sum(radii.Values.Select(radius => radius >= (1 - 1e-9) * r0)) < 2;
        var hasNoImports = Guarded.All(Calculus.Derivatives(imports.Values, input).Select(slope => Expr.AreEqual(slope, 0)));
        return new Guarded(
            [Expr.If(Expr.AreEqual(elasticity, 0), 0, elasticity)], radii.Holds & (r0 > 0) & hasOneLeader & hasNoImports & Expr.IsFinite(elasticity));
    }

    // A rest point that no varied input moves is found once, however hard its equations are.
    private static Guarded? Rest(ReproductionProgram program)
    {
        if (program.RestInputs.Length > 0 || program.RestFormula is { Holds.Value: 1 })
        {
            return program.RestFormula;
        }

        var solver = program.CreateSolver();
        return solver.FindRest() == Failure.None ? new Guarded([.. solver.Free.ToArray().Select(Expr.Constant)], Expr.One) : null;
    }
}
