using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Studies.Results;

namespace Sweep.Studies.Chunks;

/// <summary>A study's kernels. Threads share it, and each takes an evaluator of its own.</summary>
internal sealed class CompiledStudy
{
    public CompiledStudy(Study study, RowFormat format, int? lanes = null)
        : this(new ChunkPlan(study), format, lanes)
    {
    }

    public CompiledStudy(ChunkPlan chunks, RowFormat format, int? lanes = null)
    {
        var study = chunks.Study;
        (Study, Format) = (study, format);
        Plan = chunks;
        Outputs = chunks.Outputs;
        Inputs = new ScenarioInputs(study);
        Program = new OutputProgram(study.Family, Outputs.All, study.TrajectoryPlan, lanes ?? Lanes.Default);
        ProgramForIndices = study is { Sampling.Indices: true, Bands: not null, TrajectoryPlan: { } plan }
            ? new OutputProgram(study.Family, study.Outputs, plan with { Series = null }, lanes ?? Lanes.Default)
            : Program;
    }

    public Study Study { get; }

    public RowFormat Format { get; }

    public ChunkPlan Plan { get; }

    public StudyOutputs Outputs { get; }

    public ScenarioInputs Inputs { get; }

    public OutputProgram Program { get; }

    /// <summary>The extra evaluations of Sobol indices feed no bands.</summary>
    public OutputProgram ProgramForIndices { get; }

    public ChunkEvaluator CreateEvaluator() => new(this);
}
