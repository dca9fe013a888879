using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>What a stepper is told of those who watch the trajectory.</summary>
/// <param name="Components">The components that they look at within steps.</param>
/// <param name="Alert">The condition, on the two ends of a step, under which they want to see it.</param>
internal sealed record StepObservers(IReadOnlyList<int> Components, Func<Instant, Instant, Expr> Alert);

/// <summary>The outcome of looking at a lane that has used up its step budget.</summary>
internal readonly record struct Verdict(Failure Failure, bool IsStiff = false);

/// <summary>An integration method, compiled for one system of equations.</summary>
internal interface IStepper
{
    /// <summary>Readies the chosen lanes to step on from their time and state to their stop.</summary>
    void Launch(Frame frame, int lanes);

    /// <summary>Steps all lanes until some reach their stop, run out of steps or alert the observers, and returns those.</summary>
    int Advance(Frame frame);

    /// <summary>Fills <see cref="LaneState.Dense"/> for the last step.</summary>
    void Interpolate(Frame frame);

    /// <summary>Gathers what <see cref="CheckProgress"/> needs, for the chosen lanes.</summary>
    void MeasureProgress(Frame frame);

    /// <summary>Judges a lane that is out of steps, and gives it more.</summary>
    Verdict CheckProgress(Frame frame, int lane);
}
