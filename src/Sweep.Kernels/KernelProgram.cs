using Sweep.Kernels.Emit;

namespace Sweep.Kernels;

/// <summary>
/// What the kernels of one <see cref="KernelBuilder"/> share. Threads share it too, each with a frame of its own.
/// </summary>
internal sealed class KernelProgram(
    LaneShape shape,
    int slotCount,
    IReadOnlyList<(int Slot, int Element, double Value)> constants,
    Kernel prepare,
    object tables)
{
    public int Lanes => shape.Lanes;

    public Frame CreateFrame()
    {
        var frame = new Frame(slotCount, Lanes) { Tables = tables };
        foreach (var (slot, element, value) in constants)
        {
            for (var lane = Math.Max(element, 0); lane < Lanes; lane += element < 0 ? 1 : shape.Width)
            {
                frame[slot, lane] = value;
            }
        }

        // Constants alone give fixed values too, as the log 2 within 2^x, even where no variable is fixed.
        Prepare(frame);
        return frame;
    }

    /// <summary>Computes all that depends on fixed variables alone. Call it whenever they are set anew.</summary>
    public void Prepare(Frame frame) => prepare.Run(frame);
}
