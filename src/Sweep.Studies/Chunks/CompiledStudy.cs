using Sweep.Analysis.Outputs;
using Sweep.Kernels;

namespace Sweep.Studies.Chunks;

/// <summary>A study's kernels. Threads share it, and each takes an evaluator of its own.</summary>
internal sealed class CompiledStudy
{
    /// <param name="plan">The study and its chunks.</param>
    /// <param name="lanes">The vector width; by default the processor's.</param>
    public CompiledStudy(ChunkPlan plan, int? lanes = null)
    {
        var width = lanes ?? Lanes.Default;
        Plan = plan;
        Inputs = new ScenarioInputs(Study);
        Program = new OutputProgram(Study.Family, plan.Outputs.All, Study.TrajectoryPlan, width);
        ProgramForIndices = Study is { Sampling.Indices: true, Bands: not null, TrajectoryPlan: { } trajectories }
            ? new OutputProgram(Study.Family, Study.Outputs, trajectories with { Series = null }, width)
            : Program;
    }

    public ChunkPlan Plan { get; }

    public Study Study => Plan.Study;

    public ScenarioInputs Inputs { get; }

    public OutputProgram Program { get; }

    /// <summary>The extra evaluations of Sobol indices feed no bands.</summary>
    public OutputProgram ProgramForIndices { get; }

    /// <summary>The result columns of the bands, formula by formula.</summary>
    public IEnumerable<int> BandColumns => Study.Bands?.Series is { } series
        ? Enumerable.Range(Program.SeriesColumn(0, 0), series.ColumnCount)
        : [];
}
