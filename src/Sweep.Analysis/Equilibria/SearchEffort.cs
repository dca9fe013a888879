namespace Sweep.Analysis.Equilibria;

/// <summary>How hard to look for equilibria that no threshold leads to.</summary>
/// <param name="Starts">About how often to start Newton's method.</param>
/// <param name="TrustsStructure">Whether to leave that out where the model's form allows only one branch.</param>
internal sealed record SearchEffort(int Starts, bool TrustsStructure)
{
    // A start costs about the square of the number of states, so an analysis takes as many as this budget pays for.
    private const int Budget = 200_000;
    private const int MinStarts = 8;
    private const int MaxStarts = 1000;

    // A diagram searches at many values, so each gets this fraction of an analysis's starts.
    private const int DiagramShare = 20;

    public static SearchEffort Study { get; } = new(16, TrustsStructure: true);

    public static SearchEffort Diagram(int states) => new(Full(states).Starts / DiagramShare, TrustsStructure: false);

    public static SearchEffort Full(int states) =>
        new(Math.Clamp(Budget / (1 + (states * states)), MinStarts, MaxStarts), TrustsStructure: false);
}
