using Sweep.Analysis;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Studies.Definition;

namespace Sweep.Studies;

/// <summary>A checked study: a model, the scenarios to run it in, and the outputs wanted of each.</summary>
public sealed class Study
{
    internal Study(SourceText source, Model model)
    {
        Source = source;
        Model = model;
    }

    /// <summary>The name of the study's file without its extension.</summary>
    public string Name => Path.GetFileNameWithoutExtension(Source.File);

    /// <summary>The comment that the study opens with, line by line; empty if there is none.</summary>
    public string Description => Source.OpeningComment;

    /// <summary>The study as it was written.</summary>
    public string Text => Source.Text;

    /// <summary>The model that it runs.</summary>
    public Model Model { get; }

    internal SourceText Source { get; }

    /// <summary>The files that it was read from, the study itself first.</summary>
    internal IReadOnlyList<StudyFile> Files { get; init; } = [];

    /// <summary>The values that were given apart from the file, as by <c>--set</c>.</summary>
    internal IReadOnlyDictionary<string, double> Overrides { get; init; } = new Dictionary<string, double>();

    /// <summary>The fixed values of <c>[set]</c>, with <see cref="Overrides"/> applied.</summary>
    internal IReadOnlyDictionary<string, double> Set { get; init; } = new Dictionary<string, double>();

    /// <summary>The scenario table if there is one, then the grid's axes. The last moves fastest.</summary>
    internal IReadOnlyList<Axis> Axes { get; init; } = [];

    internal IReadOnlyList<UncertainInput> Uncertain { get; init; } = [];

    /// <summary>Present exactly when some input is uncertain.</summary>
    internal SamplingPlan? Sampling { get; init; }

    /// <summary>The end time; present whenever an output or a band integrates.</summary>
    internal double? Until { get; init; }

    internal SolverOptions Solver { get; init; } = new();

    internal StudyData? Data { get; init; }

    internal IReadOnlyList<Output> Outputs { get; init; } = [];

    /// <summary>Each output's formula as it was written, by the output's name.</summary>
    internal IReadOnlyDictionary<string, string> OutputTexts { get; init; } = new Dictionary<string, string>();

    internal Bands? Bands { get; init; }

    /// <summary>The inputs that differ between scenarios: those of each axis in order, then the uncertain ones.</summary>
    internal IReadOnlyList<string> Varied => [.. Axes.SelectMany(axis => axis.Inputs), .. Uncertain.Select(input => input.Name)];

    /// <summary>The number of combinations of the axes; 1 if there are none.</summary>
    internal long Cells => Axes.Aggregate(1L, (cells, axis) => cells * axis.Count);

    internal ModelFamily Family => field ??= new ModelFamily(Model, Set, Varied);

    /// <summary>What the outputs and bands need of trajectories; null without an end time.</summary>
    internal TrajectoryPlan? TrajectoryPlan =>
        Until is { } until ? new TrajectoryPlan(until, Solver) { Data = Data?.Observations, Series = Bands?.Series } : null;

    /// <summary>A hash of all that the results depend on. Comments, layout and the names of files do not change it.</summary>
    internal string Fingerprint => field ??= StudyFingerprint.Of(this);
}
