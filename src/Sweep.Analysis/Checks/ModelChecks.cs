using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Seasons;
using Sweep.Models;

namespace Sweep.Analysis.Checks;

/// <summary>Finds what is probably a slip in a model that is valid all the same.</summary>
internal static class ModelChecks
{
    // Finding a larger model's R0 only for its warnings would delay every simulation of it.
    private const int MaxStatesForR0 = 512;
    private const int MaxStatesForR0WithTable = 128;

    /// <summary>The warnings at the given values, by line.</summary>
    /// <param name="model">The model to check.</param>
    /// <param name="set">Checked values in place of the model's own.</param>
    /// <param name="usedElsewhere">
    /// Names of parameters that something beyond the model uses, such as a study's outputs.
    /// </param>
    public static IReadOnlyList<Diagnostic> Warnings(
        Model model, IReadOnlyDictionary<string, double> set, IEnumerable<string>? usedElsewhere = null)
    {
        var family = new ModelFamily(model, set, []);
        var maxStates = model.States.Any(state => state.Rate.HasProduct) ? MaxStatesForR0WithTable : MaxStatesForR0;
        var checksR0 = model is { HasInfection: true, Period: null } && model.States.Count <= maxStates;
        return Warnings(family, checksR0 ? new ReproductionProgram(family) : null, usedElsewhere ?? []);
    }

    /// <summary>The same, for a family with nothing varied whose program is at hand.</summary>
    public static IReadOnlyList<Diagnostic> Warnings(
        ModelFamily family, ReproductionProgram? program, IEnumerable<string> usedElsewhere)
    {
        var solver = program?.CreateSolver();
        var generation = program is null ? [] : new GenerationCheck(program, solver!).Run();
        var population = solver is { HasDiseaseFreeState: true } ? solver.DiseaseFreeState.ToArray().Sum() : 0;
        population = population > 0 ? population : family.Initial.Sum(value => value.Value);
        Diagnostic?[] refutations = family.Model.Period is null ? [] : [Repetition.Refutation(family)];
        IEnumerable<Diagnostic> all =
        [
            .. NegativeStateCheck.Of(family, population > 0 ? population : 1),
            .. NewInfectionCheck.Of(family.Model),
            .. generation,
            .. refutations.OfType<Diagnostic>(),
            .. family.Model.Warnings,
            .. family.Model.UnusedParameters.ExceptBy(usedElsewhere, statement => statement.Name).Select(statement =>
                statement.Place.Diagnose(
                    $"the parameter '{statement.Name}' is unused", "check whether an equation lacks it")),
        ];
        return [.. all.OrderBy(warning => warning.Line)];
    }
}
