namespace Sweep.Kernels.Emit;

/// <summary>The lanes of a slot, as some vectors of one width.</summary>
internal readonly record struct LaneShape(int Width, int Vectors)
{
    public int Lanes => Width * Vectors;

    /// <summary>The bytes from the start of a frame to a slot, or to one number in it.</summary>
    public int OffsetOf(int slot, int element = 0) => checked(((slot * Lanes) + element) * sizeof(double));
}
