using System.Buffers;
using Sweep.Symbolic;

namespace Sweep.Kernels.Loops;

/// <summary>Hands slots to an <see cref="OpaqueFunction"/>, and stores those of its results that are wanted.</summary>
internal sealed unsafe class FunctionCall(CallResult[] wanted, int[] inputOffsets, int[] outputOffsets, int width)
{
    private readonly int resultCount = Array.TrueForAll(wanted, result => result.IsValue) ? 1 : inputOffsets.Length + 1;

    public int Run(nint frame)
    {
        var buffer = ArrayPool<double>.Shared.Rent((inputOffsets.Length + resultCount) * width);
        var arguments = buffer.AsSpan(0, inputOffsets.Length * width);
        var results = buffer.AsSpan(arguments.Length, resultCount * width);
        for (var k = 0; k < inputOffsets.Length; k++)
        {
            Lanes(frame + inputOffsets[k]).CopyTo(arguments[(k * width)..]);
        }

        wanted[0].Function.Evaluate(arguments, results, width);
        for (var k = 0; k < outputOffsets.Length; k++)
        {
            results.Slice(wanted[k].Index * width, width).CopyTo(Lanes(frame + outputOffsets[k]));
        }

        ArrayPool<double>.Shared.Return(buffer);
        return 0;
    }

    private Span<double> Lanes(nint address) => new((void*)address, width);
}
