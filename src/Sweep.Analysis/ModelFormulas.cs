using Sweep.Analysis.Formulas;
using Sweep.Analysis.Scenarios;
using Sweep.Models;

namespace Sweep.Analysis;

/// <summary>
/// R0, the disease-free state and the elasticities as formulas, in the model language. Each has been checked against
/// the numbers at random values of the inputs. One that is null is explained in the <see cref="Notes"/>.
/// </summary>
public sealed class ModelFormulas
{
    internal ModelFormulas()
    {
    }

    /// <summary>The spectral radius of the next-generation matrix.</summary>
    public string? R0 { get; internal init; }

    /// <summary>The value without infection of each state that is not a tally.</summary>
    public IReadOnlyDictionary<string, string?> DiseaseFree { get; internal init; } = new Dictionary<string, string?>();

    /// <summary>The elasticity of R0 to each parameter; empty if the model has hundreds.</summary>
    public IReadOnlyDictionary<string, string?> Elasticities { get; internal init; } =
        new Dictionary<string, string?>();

    /// <summary>The abbreviations and what they stand for. Each comes before any that uses it.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Where { get; internal init; } = [];

    /// <summary>Sentences that say why a formula is missing, or when the formulas hold.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>The formulas that hold at the model's own values, or at those that are set in their place.</summary>
    internal static ModelFormulas Of(Model model, IReadOnlyDictionary<string, double>? set = null)
    {
        set ??= new Dictionary<string, double>();
        return new FormulaSurvey(new ModelFamily(model, set, []), set.Keys).Formulas;
    }
}
