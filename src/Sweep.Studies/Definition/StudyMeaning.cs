using Sweep.Models;

namespace Sweep.Studies.Definition;

/// <summary>
/// Compares two studies by what they mean to this version. Both have been read by the same code, so the answer does
/// not depend on how it, or any earlier version, names and simplifies formulas.
/// </summary>
internal static class StudyMeaning
{
    public static bool AreSame(Study first, Study second) => PartsOf(first).SequenceEqual(PartsOf(second));

    /// <summary>What a model means once some of its inputs are set and others varied.</summary>
    public static IEnumerable<object?> PartsOf(
        Model model, IReadOnlyDictionary<string, double> set, IReadOnlyList<string> varied)
    {
        var variedNames = varied.ToHashSet();
        object? ValueOf(string input, object declared)
        {
            if (variedNames.Contains(input))
            {
                return null;
            }

            return set.TryGetValue(input, out var value) ? value : declared;
        }

        foreach (var parameter in model.Parameters.OrderBy(parameter => parameter.Name, StringComparer.Ordinal))
        {
            var value = ValueOf(parameter.Name, parameter.Value);
            yield return (parameter.Name, value, parameter.Minimum, parameter.Maximum);
        }

        foreach (var state in model.States)
        {
            yield return (state.Name, state.IsInfected, state.Rate, state.NewInfections, state.DiseaseFreeValue);
            yield return ValueOf(state.InitialName, state.Initial.IsConstant ? state.Initial.Value : state.Initial);
        }

        foreach (var change in model.Events)
        {
            yield return (change.Time, change.Interval, change.Condition);
            foreach (var assignment in change.Assignments)
            {
                yield return assignment;
            }
        }

        yield return model.Period;

        // A bare name gives its value to every element.
        var bareNames = model.Groups.Select(group => group.IsState ? State.InitialNameOf(group.Name) : group.Name);
        foreach (var name in bareNames.Where(set.ContainsKey).Order(StringComparer.Ordinal))
        {
            yield return (name, set[name]);
        }
    }

    private static IEnumerable<object?> PartsOf(Study study) => new object[] { StudyFingerprint.OfValues(study) }
        .Concat(study.Outputs.SelectMany(output => output.Measures.Append<object>((output.Name, output.Formula))))
        .Concat(study.Bands?.Series.Formulas ?? [])
        .Concat(PartsOf(study.Model, study.Set, study.Varied));
}
