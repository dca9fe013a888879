using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Scenarios;

/// <summary>One formula, compiled to run across lanes down the columns of a block.</summary>
internal sealed class ColumnFormula
{
    private readonly int[] columns;
    private readonly Slots inputs;
    private readonly Slots result;
    private readonly Kernel kernel;
    private readonly KernelProgram program;

    /// <param name="value">The formula.</param>
    /// <param name="holds">The condition under which it is right. Elsewhere the result is NaN.</param>
    /// <param name="sources">The variables that they may use, each with its <see cref="ScenarioBlock.Column"/>.</param>
    /// <param name="lanes">The width of the kernel.</param>
    public ColumnFormula(Expr value, Expr holds, IEnumerable<(int Column, Expr Variable)> sources, int lanes)
    {
        var variables = ExprGraph.Variables(value, holds);
        var used = sources.Where(source => variables.Contains(source.Variable)).ToArray();
        columns = Array.ConvertAll(used, source => source.Column);
        var builder = new KernelBuilder(lanes);
        inputs = builder.Varying(Array.ConvertAll(used, source => source.Variable));
        result = builder.Results(1);
        kernel = builder.Add(result.Assign([Expr.If(holds, value, double.NaN)]), !holds);
        program = builder.Build();
    }

    public Frame CreateFrame() => program.CreateFrame();

    /// <summary>
    /// Fills the results of the scenarios from <paramref name="start"/> on. True if the condition failed in any.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(Frame frame, ScenarioBlock block, int start, Span<double> results)
    {
        var lanes = frame.Lanes;
        var failed = 0;
        var output = frame[result];
        var slots = frame[inputs];
        for (var first = 0; first < results.Length; first += lanes)
        {
            var count = Math.Min(lanes, results.Length - first);
            for (var i = 0; i < columns.Length; i++)
            {
                Copy(block.Column(columns[i]).Slice(start + first, count), slots[(i * lanes)..]);
            }

            failed |= kernel.Run(frame) & ((1 << count) - 1);
            Copy(output[..count], results[first..]);
        }

        return failed != 0;
    }

    // One move of a whole vector: a kernel that loads what was stored in pieces has to wait for them.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(ReadOnlySpan<double> from, Span<double> to)
    {
        if (from.Length == Vector512<double>.Count)
        {
            Vector512.Create(from).CopyTo(to);
        }
        else if (from.Length == Vector256<double>.Count)
        {
            Vector256.Create(from).CopyTo(to);
        }
        else
        {
            from.CopyTo(to);
        }
    }
}
