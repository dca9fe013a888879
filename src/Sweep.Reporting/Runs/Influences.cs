using Sweep.Models.Outputs;
using Sweep.Reporting.Text;
using Sweep.Studies.Results;
using Sweep.Symbolic;

namespace Sweep.Reporting.Runs;

/// <summary>
/// Finds the varied inputs that an output does not depend on, so that no finding names them as its cause.
/// </summary>
internal static class Influences
{
    /// <summary>
    /// Results that are equal in theory differ by no more than the accuracy of a threshold or a fold.
    /// </summary>
    private const double Rounding = 1e-8;

    /// <summary>The inputs of a least or greatest value that bear on it.</summary>
    public static List<InputValue> At(Extreme extreme, OutputView output, RunResults results) =>
        [.. extreme.Inputs.Where(input =>
            !IsAbsent(input.Name, output.Output) && !IsLevel(input.Name, output, results))];

    /// <summary>
    /// Whether the formula shows it: it has neither the input nor an initial value, which might follow from the input,
    /// and it calls at most an R0c that moves this input for itself.
    /// </summary>
    private static bool IsAbsent(string input, Output output) =>
        !ExprGraph.Variables(output.Formula).Any(variable =>
            variable.Name.EndsWith(')') || Grouped.BareName(variable.Name) == Grouped.BareName(input))
        && output.Measures.All(measure => measure.Kind == MeasureKind.CriticalR0 && measure.Input == input);

    /// <summary>Whether the results show it: no value changes along the input's axis, anywhere on the map.</summary>
    private static bool IsLevel(string input, OutputView output, RunResults results)
    {
        var axes = results.Map?.Axes.ToList() ?? [];
        var axis = axes.FindIndex(one => one.Labels is null && one.Name == input && one.Values.Length > 1);
        var layer = results.Map?.Layers.FirstOrDefault(one =>
            one.Name == output.Name && one.Kind is LayerKind.Value or LayerKind.Mean);
        if (axis < 0 || layer is not { Values: var values })
        {
            return false;
        }

        var stride = axes.Skip(axis + 1).Aggregate(1, (product, later) => product * later.Values.Length);
        bool IsAsFirst(int cell)
        {
            var first = values[cell - (cell / stride % axes[axis].Values.Length * stride)];
            return first.Equals(values[cell]) || Math.Abs(values[cell] - first) <= Rounding * Math.Abs(first);
        }

        return Enumerable.Range(0, values.Length).All(IsAsFirst);
    }
}
