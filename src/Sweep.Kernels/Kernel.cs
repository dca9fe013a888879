using Sweep.Kernels.Emit;

namespace Sweep.Kernels;

/// <summary>
/// Straight-line vector code over a <see cref="Frame"/>. It is turned into machine code when it first runs.
/// </summary>
internal sealed class Kernel
{
    private readonly Lazy<Segment> compiled;
    private Segment? code;

    public Kernel(IReadOnlyList<Assignment> assignments, LaneShape shape) =>
        compiled = new(() => SegmentEmitter.Compile(assignments, shape));

    /// <summary>Runs once, and returns a bit for each lane in which the kernel's flag holds.</summary>
    public int Run(Frame frame)
    {
        var flagged = (code ??= compiled.Value)(frame.Address);
        GC.KeepAlive(frame);
        return flagged;
    }

    /// <summary>Repeats until the flag holds in some lane, and returns those lanes.</summary>
    public int RunUntilFlagged(Frame frame)
    {
        var run = code ??= compiled.Value;
        var address = frame.Address;
        int flagged;
        do
        {
            flagged = run(address);
        }
        while (flagged == 0);

        GC.KeepAlive(frame);
        return flagged;
    }
}
