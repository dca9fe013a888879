using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Studies.Definition;

/// <summary>Tells an error against the data, whose least value is the best fit, from a score such as 1 - rmse(…)/sd, whose least is the worst.</summary>
internal static class Misfit
{
    public static bool Is(Output output, Study study)
    {
        if (output.Measures.Count == 0 || output.IsCondition || !output.Measures.All(measure => measure.Kind is MeasureKind.Mape or MeasureKind.Rmse))
        {
            return false;
        }

        var parameters = study.Model.Parameters.ToDictionary(parameter => parameter.Symbol, parameter => study.Set.GetValueOrDefault(parameter.Name, parameter.Value));
        var errors = output.Measures.Select((_, i) => Output.MeasureSymbol(i)).ToHashSet();
        double At(double error) => output.Formula.Substitute(ExprGraph.Variables(output.Formula)
            .ToDictionary(variable => variable, Expr (variable) => errors.Contains(variable) ? error : parameters.GetValueOrDefault(variable, 1))).Value;
        return At(2) > At(1);
    }
}
