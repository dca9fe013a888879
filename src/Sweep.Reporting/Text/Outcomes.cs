namespace Sweep.Reporting.Text;

/// <summary>The outcomes of a scenario, in words for those who meet them for the first time.</summary>
internal static class Outcomes
{
    public const string Key = "Disease-free: infection dies out. Endemic: it settles at one level. "
        + "Bistable: where it ends depends on the start. Unstable: no equilibrium is stable.";

    public static string Explained(string outcome) => outcome switch
    {
        "disease-free" => "Disease-free means that only equilibria without infection are stable.",
        "endemic" => "Endemic means that one equilibrium is stable, and infection persists at it.",
        "bistable" =>
            "Bistable means that two or more equilibria are stable, "
                + "so where the epidemic ends depends on how it starts.",
        _ => "Unstable means that no equilibrium is stable, so the epidemic keeps cycling or its hosts die out.",
    };
}
