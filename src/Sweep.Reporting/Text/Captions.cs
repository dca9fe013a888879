using Sweep.Models;
using Sweep.Models.Syntax;

namespace Sweep.Reporting.Text;

/// <summary>Names of a model's parts, with what their author said of them.</summary>
internal static class Captions
{
    private const int MaxAddends = 8;

    /// <summary>"eta (effect of distancing)", or the bare name of an input that has no description.</summary>
    public static string Input(Model model, string name) =>
        Description(model, name) is { Length: > 0 } description ? $"{name} ({description})" : name;

    /// <summary>The comment on a parameter, on an element, or on the first line of an indexed parameter.</summary>
    public static string Description(Model model, string name) =>
        (model.StatementOf(StatementKind.Parameter, name)
            ?? model.Statements.FirstOrDefault(line =>
                line.Kind == StatementKind.Parameter && line.Name == name))?.Comment
            ?? "";

    /// <summary>"prevalence (E + I)", since the word often means a share of the population.</summary>
    public static string Prevalence(Model model)
    {
        var infected = Infected(model).ConvertAll(row => row.TotalName);
        return $"prevalence ({(infected.Count <= MaxAddends ? string.Join(" + ", infected) : "all infected states")})";
    }

    /// <summary>The infected states, with an indexed one as a single row if all its elements are infected.</summary>
    public static List<Grouped<State>> Infected(Model model) =>
    [
        .. Grouped.ByName(model.States, state => state.Name).SelectMany(row => row.Items.All(state => state.IsInfected)
            ? [row]
            : row.Items.Where(state => state.IsInfected).Select(state => new Grouped<State>(state.Name, [state]))),
    ];

    public static string Lede(string comment) => comment.ReplaceLineEndings(" ");
}
