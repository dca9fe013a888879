using Sweep.Analysis.Tests.Faults;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Seasons;

/// <summary>The models of these tests.</summary>
internal static class Periodic
{
    public static string Folder { get; } = Path.Combine(Repository.Root, "tests", "Sweep.Analysis.Tests", "Seasons");

    /// <summary>A model's text, or the name of one in the Models folder.</summary>
    public static Model Load(string model) =>
        model.Contains('\n') ? Model.Parse(model) : Model.Load(Path.Combine(Folder, "Models", model + ".model"));

    /// <summary>One scenario of a study, in which values written as "beta=0.3 N=1e6" are swept.</summary>
    public static Trajectories.Scenarios.Row Study(string model, string swept, params string[] outputs)
    {
        var loaded = Load(model);
        return Asking.Study(loaded, loaded.Values(swept), outputs);
    }

    /// <summary>An SIS model whose R0 is the mean of its transmission rate over that of its recovery rate.</summary>
    public static string Sis(string transmission, string more = "period 365", string recovery = "gamma") => $"""
        dI/dt = ({transmission})*(1 - I)*I - ({recovery})*I
        infected I
        new I = ({transmission})*(1 - I)*I
        beta = 0.3
        gamma = 0.1
        {more}
        """;
}
