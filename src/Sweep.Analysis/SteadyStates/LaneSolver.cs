using Sweep.Kernels;

namespace Sweep.Analysis.SteadyStates;

/// <summary>A point from which to seek a steady state of one scenario. The search moves it.</summary>
/// <param name="Inputs">The family's varied inputs.</param>
/// <param name="Origin">A state that has the due value of every conserved total.</param>
/// <param name="Point">The states, and then any parameters.</param>
/// <param name="Deflated">The states that Newton's method keeps away from zero; empty if there are none.</param>
internal record Start(double[] Inputs, double[] Origin, double[] Point, bool[] Deflated)
{
    /// <summary>Whether the solution from here is still to be followed, before Newton's method.</summary>
    public bool NeedsFollowing { get; set; }

    /// <summary>How the last method that a lane tried on it ended; null if none was.</summary>
    public LaneEnd? End { get; set; }
}

/// <summary>
/// One thread's means to move many starts towards steady states at once. A lane takes the next start as soon as it is
/// free, and what becomes of a start depends on no other.
/// </summary>
internal sealed class LaneSolver(LaneSolverProgram program)
{
    /// <summary>A search follows a solution for this many steps at most.</summary>
    public const int MaxTransientSteps = 300;

    private readonly Frame frame = program.Kernels.CreateFrame();
    private readonly Start?[] running = new Start?[program.Kernels.Lanes];

    /// <summary>Follows the solution from each start that needs it. One that gets stuck still does.</summary>
    public void Follow(ReadOnlySpan<Start> starts) => Run(program.Transient, starts, following: true);

    /// <summary>Runs Newton's method from each of the others.</summary>
    public void Converge(ReadOnlySpan<Start> starts) => Run(program.Newton, starts, following: false);

    private void Run(Kernel kernel, ReadOnlySpan<Start> starts, bool following)
    {
        var next = 0;
        var busy = 0;
        var free = (1 << frame.Lanes) - 1;
        while (true)
        {
            foreach (var lane in new LanesOf(free))
            {
                while (next < starts.Length && starts[next].NeedsFollowing != following)
                {
                    next++;
                }

                frame[program.Steps, lane] = double.NaN;
                if (next < starts.Length)
                {
                    Load(lane, starts[next++]);
                    busy |= 1 << lane;
                }
            }

            if (busy == 0)
            {
                return;
            }

            free = kernel.RunUntilFlagged(frame);
            busy &= ~free;
            foreach (var lane in new LanesOf(free))
            {
                Unload(lane, running[lane]!);
            }
        }
    }

    private void Load(int lane, Start start)
    {
        running[lane] = start;
        frame.SetLane(program.Inputs, lane, start.Inputs);
        frame.SetLane(program.Origin, lane, start.Origin);
        frame.SetLane(program.Point, lane, start.Point);
        for (var i = 0; i < program.Peaks.Length; i++)
        {
            frame[program.IsDeflated[i], lane] = i < start.Deflated.Length && start.Deflated[i] ? 1 : 0;
            frame[program.Overshoots[i], lane] = 0;
            frame[program.Peaks[i], lane] = start.Point[i];
        }

        frame[program.InverseStep, lane] = 0;
        frame[program.Steps, lane] = 0;
    }

    private void Unload(int lane, Start start)
    {
        for (var i = 0; i < start.Point.Length; i++)
        {
            start.Point[i] = frame[program.Point[i], lane];
        }

        start.End = (LaneEnd)frame[program.End, lane];
        start.NeedsFollowing &= start.End == LaneEnd.Stuck;
    }
}
