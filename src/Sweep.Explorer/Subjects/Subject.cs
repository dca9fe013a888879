using Sweep.Models;
using Sweep.Studies.Definition;
using Sweep.Studies.Toml;

namespace Sweep.Explorer.Subjects;

/// <summary>An output as it is written in a study.</summary>
internal sealed record OutputText(string Name, string Formula)
{
    /// <summary>Whether the explorer offers it, and the user did not write it.</summary>
    public bool IsSuggested { get; init; }
}

/// <summary>
/// What the files ask for, whether they are a study, a fit or a model alone. Inputs and outputs are held by name, so
/// that they can be put to an edited model.
/// </summary>
internal sealed class Subject(FileSet files, Model model)
{
    public FileSet Files => files;

    public Model Model => model;

    public string Name { get; init; } = model.Name;

    public string Description { get; init; } = "";

    /// <summary>The keys of the study or the fit; null for a model alone.</summary>
    public TomlTable? Root { get; init; }

    /// <summary>The built-in models that may take its place, if it is one of them and nothing more.</summary>
    public IReadOnlyList<string> Alternatives => files.IsBuiltIn && Root is null ? Model.BuiltInNames : [];

    public double? Until { get; init; }

    public bool HasData { get; init; }

    public IReadOnlyDictionary<string, double> Set { get; init; } = new Dictionary<string, double>();

    /// <summary>The scenario table and the grid of a study, or the bounds of a fit's free inputs.</summary>
    public IReadOnlyList<Axis> Axes { get; init; } = [];

    public IReadOnlyList<UncertainInput> Uncertain { get; init; } = [];

    public SamplingPlan? Sampling { get; init; }

    public IReadOnlyList<OutputText> Outputs { get; init; } = [];
}
