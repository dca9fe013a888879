using Sweep.Analysis.Checks;
using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Seasons;
using Sweep.Models;
using Sweep.Models.Syntax;

namespace Sweep.Analysis;

/// <summary>R0, its sensitivity, and the equilibria of a model at one set of values.</summary>
public sealed class ModelAnalysis
{
    internal ModelAnalysis(Model model, IReadOnlyDictionary<string, double> set)
    {
        Model = model;
        Set = set;
    }

    /// <summary>The model analysed.</summary>
    public Model Model { get; }

    /// <summary>The parameters and initial values that were given in place of the model's own.</summary>
    public IReadOnlyDictionary<string, double> Set { get; }

    /// <summary>Whether the equations use <c>t</c>, so that everything here holds at t = 0.</summary>
    public bool DependsOnTime { get; internal init; }

    /// <summary>The spectral radius of the next-generation matrix; null if it is undefined.</summary>
    public double? R0 { get; internal init; }

    /// <summary>Why <see cref="R0"/> is null, as a clause that can follow "R0 is undefined: ".</summary>
    public string? R0UndefinedReason { get; internal init; }

    /// <summary>The part of R0 that each infectious state causes; empty unless such parts add up to R0.</summary>
    public IReadOnlyDictionary<string, double> R0Parts { get; internal init; } = new Dictionary<string, double>();

    /// <summary>F, V and their product; null without a disease-free state.</summary>
    public NextGeneration? NextGeneration { get; internal init; }

    /// <summary>Every parameter, by falling size of its elasticity.</summary>
    public IReadOnlyList<ParameterEffect> Parameters { get; internal init; } = [];

    /// <summary>The non-negative equilibria: the disease-free state first, and then by rising prevalence.</summary>
    public IReadOnlyList<Equilibrium> Equilibria { get; internal init; } = [];

    /// <summary>
    /// R0, the disease-free state and the elasticities as formulas. They are derived when first asked for.
    /// </summary>
    public ModelFormulas Formulas => field ??= ModelFormulas.Of(Model, Set);

    /// <summary>Likely mistakes in the model.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; internal init; } = [];

    /// <summary>Sentences that qualify the results, such as that they hold at t = 0.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>Why <see cref="R0"/> is null, where the model has the lines that it needs.</summary>
    internal Failure Failure { get; init; }

    /// <summary>
    /// Analyses a model. One without R0 is no error: the result gives the reason, and its equilibria all the same.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="set">Parameters, and initial values such as <c>I(0)</c>, in place of the model's own.</param>
    /// <param name="cancellation">Stops the work early.</param>
    /// <exception cref="InputException">A name is unknown, or a value is outside its range.</exception>
    public static ModelAnalysis Of(
        Model model, IReadOnlyDictionary<string, double>? set = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        var values = model.Inputs.Check(set);
        var family = new ModelFamily(model, values, []);
        family.RequireStart();
        if (model.Period is not null)
        {
            return OfPeriodic(family, values, cancellation);
        }

        var program = model.HasInfection ? new ReproductionProgram(family) : null;
        var reproduction = program is null ? null : new ReproductionSurvey(program);
        var survey = LargeModelSurvey.IsNeeded(model) ? null : new EquilibriumSurvey(family, program, cancellation);
        var equilibria = survey is null ? LargeModelSurvey.Of(family, reproduction) : (survey.Equilibria, survey.Notes);
        string[] timeNote = !model.DependsOnTime ? [] :
        [
            "The equations depend on t. R0 and the equilibria are those at t = 0. "
            + "If the model repeats, a line such as 'period 365' gives the periodic R0.",
        ];
        return new ModelAnalysis(model, values)
        {
            DependsOnTime = model.DependsOnTime,
            R0 = reproduction?.R0,
            R0UndefinedReason = reproduction is null ? MissingLines(model) : reproduction.Reason,
            Failure = reproduction?.Failure ?? Failure.None,
            R0Parts = reproduction?.Parts() ?? new Dictionary<string, double>(),
            NextGeneration = reproduction?.NextGeneration,
            Parameters = reproduction?.Effects(cancellation) ?? ReproductionSurvey.WithoutEffects(family),
            Equilibria = equilibria.Equilibria,
            Warnings = ModelChecks.Warnings(family, program, []),
            Notes = [.. timeNote, .. reproduction?.Notes ?? [], .. equilibria.Notes],
        };
    }

    private static ModelAnalysis OfPeriodic(
        ModelFamily family, IReadOnlyDictionary<string, double> values, CancellationToken cancellation)
    {
        var model = family.Model;
        Repetition.Require(family);
        var survey = model.HasInfection ? new PeriodicSurvey(family, cancellation) : null;
        return new ModelAnalysis(model, values)
        {
            DependsOnTime = model.DependsOnTime,
            R0 = survey?.R0,
            R0UndefinedReason = survey is null ? MissingLines(model) : survey.Reason,
            Failure = survey?.Failure ?? Failure.None,
            Parameters = survey?.Effects()
                ?? [.. model.PlainParameters.Select(p =>
                    new ParameterEffect { Name = p.Name, Value = family.Bind(p.Symbol).Value })],
            Warnings = ModelChecks.Warnings(model, values),
            Notes = [.. survey?.Notes() ?? [], PeriodicSurvey.NoEquilibria],
        };
    }

    private static string? MissingLines(Model model)
    {
        try
        {
            model.RequireInfection("it");
            return null;
        }
        catch (InputException missing)
        {
            return missing.Message;
        }
    }
}
