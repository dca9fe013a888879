using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Studies.Definition;

/// <summary>
/// Tells an error against the data, whose least value is the best fit, from a score such as 1 - rmse(…)/sd, whose least
/// is the worst.
/// </summary>
internal static class Misfit
{
    public static bool Is(Output output, Study study)
    {
        if (output.Measures.Count == 0 || output.IsCondition
            || !output.Measures.All(measure => measure.Kind is MeasureKind.Mape or MeasureKind.Rmse))
        {
            return false;
        }

        var errors = output.Measures.Select((_, i) => Output.MeasureSymbol(i)).ToHashSet();
        double ValueOf(string input) => study.Set.GetValueOrDefault(input, study.Model.Inputs.ValueOf(input) ?? 1);
        double At(double error) =>
            ExprGraph.Evaluate([output.Formula], symbol => errors.Contains(symbol) ? error : ValueOf(symbol.Name))[0];
        return At(2) > At(1);
    }
}
