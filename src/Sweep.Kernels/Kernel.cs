using Sweep.Kernels.Emit;

namespace Sweep.Kernels;

/// <summary>Vector code over a <see cref="Frame"/>. It is turned into machine code when it first runs.</summary>
internal sealed class Kernel(List<Func<Segment>> passes)
{
    private readonly Lazy<Segment> compiled = new(() => InTurn(passes));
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

    /// <summary>Compiles passes into one delegate, which runs them in order and returns what the last does.</summary>
    public static Segment InTurn(IEnumerable<Func<Segment>> passes) =>
        passes.Select(compile => compile()).Aggregate((first, next) => first + next);
}
