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
        var bound = family.Bind([formula.Values[0], !formula.Holds]);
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

    /// <summary>Computes a vector of scenarios from <paramref name="first"/> on, and returns a bit for each whose guard fails.</summary>
    public int Run(Frame frame, ScenarioBlock block, int first, Span<double> results)
    {
        var count = Math.Min(frame.Lanes, block.Count - first);
        for (var i = 0; i < columns.Length; i++)
        {
            block.Input(columns[i]).Slice(first, count).CopyTo(frame[inputs[i]]);
        }

        var failed = kernel.Run(frame);
        frame[result.First][..count].CopyTo(results);
        return failed & ((1 << count) - 1);
    }
}
