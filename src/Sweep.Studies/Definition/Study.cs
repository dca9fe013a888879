using System.Text;
using Sweep.Analysis;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Studies.Definition;
using Sweep.Studies.Tables;
using Sweep.Symbolic;

namespace Sweep.Studies;

/// <summary>A checked study: a model, the scenarios to run it in, and the outputs wanted of each.</summary>
public sealed class Study
{
    internal Study(StudyDocument document) => Document = document;

    /// <summary>The name of the study's file without its extension.</summary>
    public string Name => Document.Name;

    /// <summary>The comment that the study opens with, line by line; empty if there is none.</summary>
    public string Description => Source.OpeningComment;

    /// <summary>The study as it was written.</summary>
    public string Text => Source.Text;

    /// <summary>The model that it runs.</summary>
    public Model Model => Document.Model;

    internal StudyDocument Document { get; }

    internal SourceText Source => Document.Source;

    /// <summary>The files that it was read from, the study itself first.</summary>
    internal IReadOnlyList<StudyFile> Files => Document.Files;

    /// <summary>The values that were given apart from the file, as by <c>--set</c>.</summary>
    internal IReadOnlyDictionary<string, double> Overrides => Document.Overrides;

    /// <summary>The fixed values of <c>[set]</c>, with <see cref="Overrides"/> applied.</summary>
    internal IReadOnlyDictionary<string, double> Set { get; init; } = new Dictionary<string, double>();

    /// <summary>The scenario table if there is one, then the grid's axes. The last moves fastest.</summary>
    internal IReadOnlyList<Axis> Axes { get; init; } = [];

    internal IReadOnlyList<UncertainInput> Uncertain { get; init; } = [];

    /// <summary>Present exactly when some input is uncertain.</summary>
    internal SamplingPlan? Sampling { get; init; }

    /// <summary>What the results should say of how their scenarios were made.</summary>
    internal IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The end time; present whenever an output or a band integrates.</summary>
    internal double? Until { get; init; }

    internal SolverOptions Solver { get; init; } = new();

    internal StudyData? Data { get; init; }

    internal IReadOnlyList<Output> Outputs { get; init; } = [];

    /// <summary>Each output's formula as it was written, by the output's name.</summary>
    internal IReadOnlyDictionary<string, string> OutputTexts { get; init; } = new Dictionary<string, string>();

    internal Bands? Bands { get; init; }

    /// <summary>
    /// The inputs that differ between scenarios: those of each axis in order, then the uncertain ones.
    /// </summary>
    internal IReadOnlyList<string> Varied =>
        [.. Axes.SelectMany(axis => axis.Inputs), .. Uncertain.Select(input => input.Name)];

    /// <summary>The number of combinations of the axes; 1 if there are none.</summary>
    internal long Cells => Axes.Aggregate(1L, (cells, axis) => cells * axis.Count);

    internal ModelFamily Family => field ??= new ModelFamily(Model, Set, Varied);

    /// <summary>What the outputs and bands need of trajectories; null without an end time.</summary>
    internal TrajectoryPlan? TrajectoryPlan =>
        Until is { } until
            ? new TrajectoryPlan(until, Solver) { Data = Data?.Observations, Series = Bands?.Series }
            : null;

    /// <summary>A hash of all that the results depend on.</summary>
    internal string Fingerprint => field ??= StudyFingerprint.Of(this);

    /// <summary>
    /// The outputs that are errors against the data. The first draws on the most columns, and its least value is the
    /// best fit.
    /// </summary>
    internal IReadOnlyList<Output> Misfits => field ??=
        [.. Outputs.Where(output => Misfit.Is(output, this)).OrderByDescending(output => output.Measures.Count)];

    /// <summary>Every formula of its outputs and bands.</summary>
    internal IEnumerable<Expr> Formulas => Outputs.Select(output => output.Formula)
        .Concat(Outputs.SelectMany(output => output.Measures).SelectMany(measure => new[] { measure.Of, measure.Time }))
        .Concat(Bands?.Series.Formulas ?? []);

    /// <summary>Whether its axes make a map on which the curve R0 = 1, or its chance, is traced.</summary>
    internal bool IsMap => Axes.Count >= 2 || (Axes.Count == 1 && Sampling is not null);

    /// <summary>Whether an output or a band rests on which states are infected.</summary>
    internal bool UsesInfection => Outputs.Any(output => output.Measures.Any(measure => !measure.NeedsTrajectory))
        || ExprGraph.Variables(Formulas).Contains(Measure.Rt);

    /// <summary>What was inferred about infection in its model, if its results rest on that.</summary>
    internal Inference? Inference => IsMap || UsesInfection ? Model.Inference : null;

    /// <summary>Whether anything that it asks for needs a trajectory.</summary>
    internal bool Integrates =>
        Bands is not null || Outputs.Any(output => output.Measures.Any(measure => measure.NeedsTrajectory));

    /// <summary>The likely slips in its model, at the study's fixed values.</summary>
    internal IReadOnlyList<Diagnostic> Warnings => field ??= StudyChecks.Warnings(this);

    /// <summary>Reads a study file, with the model and the tables that it names.</summary>
    /// <param name="path">The study's path. The paths within it start from its folder.</param>
    /// <param name="set">
    /// Values of parameters or initial values, which replace those of the model and of <c>[set]</c>.
    /// </param>
    /// <exception cref="InputException">A file is missing or not valid, or a value is not allowed.</exception>
    public static Study Load(string path, IReadOnlyDictionary<string, double>? set = null) =>
        StudyReader.Read(StudyDocument.Open(StudyFolder.Open(path), StudyReader.Keys, set));

    /// <summary>Reads a study from its text.</summary>
    /// <param name="text">The study, in TOML.</param>
    /// <param name="name">The name that the study and its error messages go by.</param>
    /// <param name="folder">The folder that its paths start from; by default the current one.</param>
    /// <exception cref="InputException">The study, or a file that it names, is not valid.</exception>
    public static Study Parse(string text, string name = "study", string folder = "")
    {
        var file = new StudyFile(StudyFile.StudyRole, name + ".toml", Encoding.UTF8.GetBytes(text));
        return StudyReader.Read(new StudyFolder(file, folder), _ => []);
    }

    /// <summary>Reads a study file with the values of <c>--set</c>, each <c>name=value</c>.</summary>
    internal static Study Load(string path, IEnumerable<string> assignments) =>
        StudyReader.Read(StudyFolder.Open(path), inputs => inputs.ParseSettings(assignments));

    /// <summary>Reads what <see cref="Pack"/> made, with every check of a study file. It opens no path.</summary>
    internal static Study Unpack(byte[] bytes) => Unpack(StudyPackage.Read(bytes));

    internal static Study Unpack(StudyPackage package) =>
        StudyReader.Read(StudyDocument.Open(package, StudyReader.Keys));

    /// <summary>The study with its model and tables, as bytes that mean the same on any machine.</summary>
    internal byte[] Pack() => Document.Package.ToBytes();
}
