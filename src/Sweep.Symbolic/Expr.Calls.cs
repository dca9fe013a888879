using System.Runtime.InteropServices;

namespace Sweep.Symbolic;

// A call holds its function in a leaf, as a product holds its row, so it survives any rewriting of its arguments.
internal sealed partial class Expr
{
    /// <summary>What the first operand of an <see cref="Op.Call"/> stands for.</summary>
    public CallResult CallResult => (CallResult)payload!;

    /// <summary>The function of that operand; null for any other formula.</summary>
    public OpaqueFunction? Function => (payload as CallResult)?.Function;

    /// <summary>One result of a function at a <see cref="Vector"/> of arguments.</summary>
    public static Expr Call(CallResult result, Expr arguments)
    {
        ReadOnlySpan<Fingerprint> identity = [result.Function.Identity.fingerprint, new((uint)result.Index)];
        return Node(Op.Call, [new Expr(Op.Row, [], Hash(Op.Call, MemoryMarshal.AsBytes(identity)), result), arguments]);
    }
}
