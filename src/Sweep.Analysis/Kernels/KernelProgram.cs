namespace Sweep.Analysis.Kernels;

/// <summary>What the kernels of one <see cref="KernelBuilder"/> share. Threads share it too, each with a frame of its own.</summary>
internal sealed class KernelProgram(int lanes, int slotCount, IReadOnlyList<(int Slot, double Value)> constants, Kernel prepare)
{
    public int Lanes => lanes;

    public Frame CreateFrame()
    {
        var frame = new Frame(slotCount, lanes);
        foreach (var (slot, value) in constants)
        {
            frame[slot].Fill(value);
        }

        return frame;
    }

    /// <summary>Computes all that depends on fixed variables alone. Call it once they are set, before any kernel.</summary>
    public void Prepare(Frame frame) => prepare.Run(frame);
}
