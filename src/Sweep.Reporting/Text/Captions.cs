using Sweep.Models;

namespace Sweep.Reporting.Text;

/// <summary>Names of a model's parts, with what their author said of them.</summary>
internal static class Captions
{
    /// <summary>"eta (effect of distancing)", or the bare name of an input that has no description.</summary>
    public static string Input(Model model, string name) =>
        model.Parameters.FirstOrDefault(parameter => parameter.Name == name)?.Description is { Length: > 0 } description
            ? $"{name} ({description})"
            : name;

    /// <summary>"prevalence (E + I)", since the word often means a share of the population.</summary>
    public static string Prevalence(Model model)
    {
        var infected = model.States.Where(state => state.IsInfected).Select(state => state.Name).ToList();
        return $"prevalence ({(infected.Count <= 8 ? string.Join(" + ", infected) : "all infected states")})";
    }

    public static string Lede(string comment) => comment.ReplaceLineEndings(" ");
}
