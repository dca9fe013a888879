using Sweep.Symbolic;

namespace Sweep.Kernels;

/// <summary>Consecutive slots of a <see cref="Frame"/>.</summary>
internal readonly record struct Slots(int First, int Count)
{
    public int this[int index] => First + index;

    /// <summary>The slots of variables that were made together.</summary>
    public static Slots Of(SlotVariable[] variables) => new(variables.FirstOrDefault().Slot, variables.Length);

    /// <summary>Stores that put one value into each slot.</summary>
    public IEnumerable<Store> Assign(IEnumerable<Expr> values)
    {
        var first = First;
        return values.Select((value, index) => new Store(first + index, value));
    }
}

/// <summary>A slot together with the variable that formulas read it by.</summary>
internal readonly record struct SlotVariable(int Slot, Expr Value)
{
    public static implicit operator Expr(SlotVariable variable) => variable.Value;

    public Store Assign(Expr value) => new(Slot, value);

    /// <summary>Leaves the lanes in which the condition fails as they are.</summary>
    public Store AssignIf(Expr condition, Expr value) => new(Slot, Expr.If(condition, value, Value));
}

/// <summary>A value that a kernel writes to a slot.</summary>
internal readonly record struct Store(int Slot, Expr Value);
