using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sweep.Analysis.Kernels;
using Sweep.Analysis.Scenarios;
using Sweep.Models.Expressions;

namespace Sweep.Analysis.Reproduction;

/// <summary>One guarded formula of a family's inputs, compiled to run over the columns of a block.</summary>
internal sealed class LaneFormula
{
    private readonly int[] columns;
    private readonly Slots inputs;
    private readonly Slots result;
    private readonly Kernel kernel;
    private readonly KernelProgram program;

    public LaneFormula(ModelFamily family, Guarded formula, int lanes)
    {
        var bound = family.Bind([Expr.If(formula.Holds, formula.Values[0], double.NaN), !formula.Holds]);
        var used = ExprGraph.Variables(bound);
        columns = [.. Enumerable.Range(0, family.Varied.Count).Where(i => used.Contains(family.Varied[i]))];
        var builder = new KernelBuilder(lanes);
        inputs = builder.Varying([.. columns.Select(i => family.Varied[i])]);
        result = builder.Results(1);
        kernel = builder.Add(result.Assign([bound[0]]), bound[1]);
        program = builder.Build();
    }

    public Frame CreateFrame()
    {
        var frame = program.CreateFrame();
        program.Prepare(frame);
        return frame;
    }

    /// <summary>Fills the results of the scenarios from <paramref name="start"/> on. True if a guard failed, which gives NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(Frame frame, ScenarioBlock block, int start, Span<double> results)
    {
        var (lanes, failed) = (frame.Lanes, 0);
        var output = frame[result];
        var slots = frame[inputs];
        for (var first = 0; first < results.Length; first += lanes)
        {
            var count = Math.Min(lanes, results.Length - first);
            for (var i = 0; i < columns.Length; i++)
            {
                Copy(block.Input(columns[i]).Slice(start + first, count), slots[(i * lanes)..]);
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
