using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Sweep.Symbolic;

namespace Sweep.Kernels.Emit;

/// <summary>Reads a <see cref="TimeTable"/> at each lane's own point, by a binary search with no branch.</summary>
internal static unsafe class TableLookup
{
    public static Instruction Steps(TimeTable table, Instruction point) =>
        point.With(Primitive.Equal, point).Choose(Read(table.Levels, PieceOffset(table, point)), point);

    public static Instruction Series(TimeTable table, Instruction point, Instruction chooser)
    {
        var piece = PieceOffset(table, chooser);
        return Read(table.Levels, piece) + (Read(table.Slopes.Levels, piece) * (point - Read(table.Starts, piece)));
    }

    public static Vector128<double> Gather(Vector128<double> addresses) =>
        Vector128.Create(*(double*)(nint)addresses[0], *(double*)(nint)addresses[1]);

    public static Vector256<double> Gather(Vector256<double> addresses) =>
        Vector256.Create(Gather(addresses.GetLower()), Gather(addresses.GetUpper()));

    public static Vector512<double> Gather(Vector512<double> addresses) =>
        Vector512.Create(Gather(addresses.GetLower()), Gather(addresses.GetUpper()));

    /// <summary>
    /// The bytes taken by the knots at or before a point. Whatever the point, that is within the table.
    /// </summary>
    private static Instruction PieceOffset(TimeTable table, Instruction point)
    {
        var offset = point.Graph.Constant(0);
        for (var stride = 1 << int.Log2(table.Times.Length); stride > 0; stride /= 2)
        {
            var isPast = Read(table.Times, offset, ahead: stride - 1).With(Primitive.LessOrEqual, point);
            offset += isPast.With(Primitive.And, stride * sizeof(double));
        }

        return offset;
    }

    private static Instruction Read(double[] numbers, Instruction offset, int ahead = 0)
    {
        if (!offset.Graph.PinnedTables.TryGetValue(numbers, out var pinned))
        {
            // The search may look as far as the next power of two, and no point is ever past a NaN.
            pinned =
                GC.AllocateArray<double>((int)BitOperations.RoundUpToPowerOf2((uint)numbers.Length + 1), pinned: true);
            Array.Fill(pinned, double.NaN);
            numbers.CopyTo(pinned, 0);
            offset.Graph.PinnedTables[numbers] = pinned;
        }

        return (offset + Marshal.UnsafeAddrOfPinnedArrayElement(pinned, ahead)).With(Primitive.Gather);
    }
}
