using Sweep.Kernels.Emit;

namespace Sweep.Kernels;

/// <summary>Vector code over a <see cref="Frame"/>. It is turned into machine code when it first runs.</summary>
internal sealed class Kernel(List<Func<Segment>> passes, LaneShape shape)
{
    private readonly Lazy<Segment> compiled = new(() => Compile(passes, shape));
    private Segment? code;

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

    private static Segment Compile(List<Func<Segment>> passes, LaneShape shape)
    {
        // A combined delegate runs its parts in order and returns what the last one does.
        var vector = passes.Select(compile => compile()).Aggregate((first, next) => first + next);
        return shape.Vectors == 1 ? vector : frame => RunOnEachVector(vector, frame, shape);
    }

    private static int RunOnEachVector(Segment vector, nint frame, LaneShape shape)
    {
        var flagged = 0;
        for (var lane = 0; lane < shape.Lanes; lane += shape.Width)
        {
            flagged |= vector(frame + (lane * sizeof(double))) << lane;
        }

        return flagged;
    }
}
