namespace Sweep.Kernels.Emit;

/// <summary>A register, a slot of the frame, or one number of a slot that stands for every lane.</summary>
/// <param name="Index">The number of the register or the slot.</param>
/// <param name="IsRegister">Whether it is a register.</param>
/// <param name="Element">Which number of the slot is broadcast, or −1 for the whole slot.</param>
/// <param name="Column">In a <see cref="Loop"/>, the column of offsets that moves it from turn to turn, or −1.</param>
internal readonly record struct Location(int Index, bool IsRegister, int Element = -1, int Column = -1);

/// <summary>An operation on locations. A copy to or from a slot is a store or a load.</summary>
internal sealed record Assignment(Primitive Primitive, Location Target, Location[] Sources)
{
    /// <summary>Marks where one method ends and the next begins. No register holds a value across it.</summary>
    public static Assignment Boundary { get; } = new(Primitive.Load, default, []);
}

/// <summary>Code that is repeated on other slots.</summary>
/// <param name="Prologue">What runs once before.</param>
/// <param name="Body">What runs in each turn.</param>
/// <param name="Offsets">A row for each turn, of the bytes to add to the addresses in each column.</param>
/// <param name="Turns">The number of rows.</param>
internal sealed record Loop(List<Assignment> Prologue, List<Assignment> Body, int[] Offsets, int Turns);
