using Sweep.Analysis.Bifurcations;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Faults;

/// <summary>
/// Short ways to put one question to a model in each command. Values are written as "beta=0.3 N=1e6".
/// </summary>
internal static class Asking
{
    /// <summary>A model's text, or the name of a built-in model or of one in the Models folder.</summary>
    public static Model Load(string model) => model.Contains('\n')
        ? Model.Parse(model)
        : Model.Load(
            Model.BuiltInNames.Contains(model)
                ? model
                : Path.Combine(Repository.Root, "tests", "Sweep.Analysis.Tests", "Faults", "Models", model + ".model"));

    public static Dictionary<string, double> Values(this Model model, string set) =>
        model.Inputs.Parse(set.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    public static ModelAnalysis Analyze(string model, string set = "") =>
        ModelAnalysis.Of(Load(model), Load(model).Values(set));

    public static BifurcationDiagram Trace(string model, string parameter, string set = "") =>
        Bifurcations.Cases.Trace(Load(model), parameter, set);

    /// <summary>A study of one scenario, in which the values are swept rather than set.</summary>
    public static Trajectories.Scenarios.Row Study(string model, string swept, params string[] outputs) =>
        Study(Load(model), Load(model).Values(swept), outputs);

    public static Trajectories.Scenarios.Row Study(
        Model model, Dictionary<string, double> swept, params string[] outputs) =>
        new Trajectories.Scenarios(model, 1, outputs) { Varied = [.. swept.Keys] }.Run([[.. swept.Values]])[0];

    public static Equilibrium[] Endemic(this ModelAnalysis analysis) =>
        [.. analysis.Equilibria.Where(e => e.Kind == EquilibriumKind.Endemic)];
}
