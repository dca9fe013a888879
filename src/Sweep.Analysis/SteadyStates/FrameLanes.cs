using Sweep.Kernels;

namespace Sweep.Analysis.SteadyStates;

internal static class FrameLanes
{
    /// <summary>Puts the first of some values into one lane of consecutive slots.</summary>
    public static void SetLane(this Frame frame, Slots slots, int lane, ReadOnlySpan<double> values)
    {
        for (var i = 0; i < slots.Count; i++)
        {
            frame[slots[i], lane] = values[i];
        }
    }
}
