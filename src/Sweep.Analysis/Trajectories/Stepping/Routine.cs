using Sweep.Kernels;

namespace Sweep.Analysis.Trajectories.Stepping;

/// <summary>
/// A kernel, or other code. A kernel is not wrapped as the latter, because the extra call costs a large model a tenth
/// of its time.
/// </summary>
internal readonly record struct Part(Kernel? Kernel, Action<Frame>? Action);

/// <summary>A finished <see cref="RoutineBuilder"/>.</summary>
/// <param name="hoisted">What need not be repeated from one step to the next, if anything.</param>
/// <param name="before">What prepares for the main kernel.</param>
/// <param name="main">The kernel that gives the flag.</param>
/// <param name="after">The loops that make the rest of its stores.</param>
internal sealed class Routine(Kernel? hoisted, Part[] before, Kernel main, Kernel[] after)
{
    public int Run(Frame frame)
    {
        hoisted?.Run(frame);
        return RunOnce(frame);
    }

    public int RunUntilFlagged(Frame frame)
    {
        hoisted?.Run(frame);
        var flagged = before.Length + after.Length == 0 ? main.RunUntilFlagged(frame) : 0;
        while (flagged == 0)
        {
            flagged = RunOnce(frame);
        }

        return flagged;
    }

    private int RunOnce(Frame frame)
    {
        foreach (var (kernel, action) in before)
        {
            kernel?.Run(frame);
            action?.Invoke(frame);
        }

        var flagged = main.Run(frame);
        foreach (var loop in after)
        {
            loop.Run(frame);
        }

        return flagged;
    }
}
