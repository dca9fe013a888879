namespace Sweep.Analysis;

/// <summary>What becomes of a scenario, judged by its own equilibria. Studies store these numbers.</summary>
public enum Outcome
{
    /// <summary>Only equilibria without infection are stable.</summary>
    DiseaseFree = 0,

    /// <summary>One equilibrium is stable, and it is endemic.</summary>
    Endemic = 1,

    /// <summary>Two or more are stable, and one of them is endemic, so the start decides.</summary>
    Bistable = 2,

    /// <summary>None is stable: the epidemic cycles, or the population dies out or grows for ever.</summary>
    Unstable = 3,
}
