using Sweep.Models;
using Sweep.Models.Outputs;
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

    /// <summary>The inputs of a least or greatest value, without those that the output does not depend on.</summary>
    public static List<InputValue> At(Extreme extreme, OutputView output, RunResults results) =>
    [
        .. extreme.Inputs.Where(input =>
            CanReach(input.Name, output.Output, results.Study.Model) && !IsLevel(input.Name, output, results)),
    ];

    /// <summary>Whether any formula that the output rests on mentions the input.</summary>
    private static bool CanReach(string input, Output output, Model model)
    {
        // R0c(p) moves p through its whole range, whatever value the scenario gives it.
        var measures = output.Measures.Where(one => one.Kind != MeasureKind.CriticalR0 || one.Input != input).ToList();
        var mentioned = NamesIn(output.Formula);
        var usesInitialValues = model.States.Any(state => mentioned.Contains(Stem(state.Name)));
        if (measures.Count == 0 && !usesInitialValues)
        {
            return mentioned.Contains(Stem(input));
        }

        // Formulas do not list the entries of a table that they sum over, so an element is never ruled out.
        if (model.Groups.Any(group => group.Name == Stem(input)))
        {
            return true;
        }

        var usesTallies = measures.Exists(measure => measure.NeedsTrajectory);
        var formulas = model.States
            .Where(state => usesTallies || !state.IsTally)
            .SelectMany(state => new[] { state.Symbol, state.Rate, state.NewInfections, state.DiseaseFreeValue })
            .Concat(model.States.Select(state => state.Initial))
            .Concat(model.Events.SelectMany(change => change.Formulas))
            .Concat(measures.SelectMany(measure => new[] { measure.Of, measure.Time }))
            .Append(model.Period)
            .Append(output.Formula);
        return NamesIn(formulas.OfType<Expr>()).Contains(Stem(input))
            || measures.Exists(measure => measure.Input == input);
    }

    private static HashSet<string> NamesIn(params IEnumerable<Expr> formulas) =>
        [.. ExprGraph.Variables(formulas).Select(variable => Stem(variable.Name))];

    /// <summary>"I" for each of I, I(0) and I[old](0).</summary>
    private static string Stem(string name) => name.Split('[', '(')[0];

    /// <summary>Whether the output has one value all along the input's axis, everywhere on the map.</summary>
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

        var stride = results.Map!.Stride(axis);
        bool IsAsFirst(int cell)
        {
            var first = values[cell - (cell / stride % axes[axis].Values.Length * stride)];
            return first.Equals(values[cell]) || Math.Abs(values[cell] - first) <= Rounding * Math.Abs(first);
        }

        return Enumerable.Range(0, values.Length).All(IsAsFirst);
    }
}
