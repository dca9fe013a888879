using Sweep.Analysis;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Tables;

namespace Sweep.Studies.Definition;

/// <summary>Reads a study and makes every check that can be made before work starts.</summary>
internal static class StudyReader
{
    public static string[] Keys { get; } =
    [
        "model", "until", "infected", "set", "grid", "scenarios", "uncertain", "sampling", "data", "solver", "outputs",
        "bands",
    ];

    public static Study Read(IStudyFiles origin, Func<ModelInputs, List<Setting>> settingsFor) =>
        Read(StudyDocument.Open(origin, Keys, settingsFor));

    public static Study Read(StudyDocument document)
    {
        var scenarios = new ScenarioSections(document);
        var outputs = new OutputSections(document.Model, document.Root);
        var until = document.Root["until"]?.PositiveNumber();
        var solver = new SolverOptions();
        var faults = new Faults();
        faults.Try(scenarios.ReadTable);
        faults.Try(scenarios.ReadGrid);
        faults.Try(scenarios.ReadUncertain);
        faults.Try(scenarios.ReadSet);
        faults.Try(scenarios.ReadSampling);
        faults.Try(() => solver = document.ReadSolver(until));
        faults.Try(() => outputs.ReadOutputs(until));
        faults.Try(() => outputs.ReadBands(until));
        faults.ThrowIfAny();

        var study = new Study(document)
        {
            Set = scenarios.Set,
            Axes = scenarios.Axes,
            Uncertain = scenarios.Uncertain,
            Sampling = scenarios.Sampling,
            Notes = scenarios.Notes,
            Until = until,
            Solver = solver,
            Data = document.ReadData(
                new DataRequest(outputs.Columns, until) { UsesPreviousRow = outputs.UsesPreviousRow }),
            Outputs = outputs.Outputs,
            OutputTexts = outputs.Texts,
            Bands = outputs.Bands,
        };
        StudyChecks.Run(study, document.Root);
        return study;
    }
}
