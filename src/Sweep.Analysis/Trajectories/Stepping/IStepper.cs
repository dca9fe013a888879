using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>What a stepper is told of the observers.</summary>
/// <param name="Components">The components that they look at within steps.</param>
/// <param name="Alert">The condition, on the two ends of a step, under which they want to see it.</param>
internal sealed record StepObservers(IReadOnlyList<int> Components, Func<Instant, Instant, Expr> Alert);

/// <summary>What an integrator can cope with. Each costs time, so it is used only where it is needed.</summary>
[Flags]
internal enum Abilities
{
    None = 0,
    Stiff = 1,
    Sliding = 2,
}

/// <summary>
/// Why a lane cannot go on: it has failed, or must start again with more abilities. By default it can.
/// </summary>
internal readonly record struct Verdict(Failure Failure, Abilities Needs = Abilities.None)
{
    public static Verdict Stiff => new(Failure.None, Abilities.Stiff);

    public static Verdict Sliding => new(Failure.None, Abilities.Sliding);
}

/// <summary>An integration method, compiled for one system of equations.</summary>
internal interface IStepper
{
    /// <summary>Whether a lane's progress must be checked whenever its step is cut short.</summary>
    bool ChecksEveryStop { get; }

    /// <summary>Readies the chosen lanes to step on from their time and state to their stop.</summary>
    void Launch(Frame frame, int lanes);

    /// <summary>
    /// Steps all lanes until some reach their stop, spend their budget or alert an observer, and returns those.
    /// </summary>
    int Advance(Frame frame);

    /// <summary>Fills <see cref="LaneState.Dense"/> for the last step.</summary>
    void Interpolate(Frame frame);

    /// <summary>Gathers what <see cref="CheckProgress"/> needs, for the chosen lanes.</summary>
    void MeasureProgress(Frame frame);

    /// <summary>Judges a lane that has spent its step budget, and gives it a new one.</summary>
    Verdict CheckProgress(Frame frame, int lane);
}
