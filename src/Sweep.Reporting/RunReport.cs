using Sweep.Models.Text;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Equations;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Runs;
using Sweep.Reporting.Text;
using Sweep.Studies;
using Sweep.Studies.Definition;
using Sweep.Studies.Results;

namespace Sweep.Reporting;

/// <summary>The report of <c>sweep run</c>.</summary>
internal static class RunReport
{
    /// <summary>Bounds the size of the page.</summary>
    private const int MaxFigures = 60;

    /// <summary>Loads Skia and the fonts, so that a run can do it while it waits for something else.</summary>
    public static void Prepare() => Fonts.Width("0", Theme.Small);

    /// <returns>The path of the page.</returns>
    public static string Write(RunResults results, string folder, string command)
    {
        var study = results.Study;
        var grid = results.Map is null ? null : new GridView(results, results.Map);
        var maps = grid is { IsPlanar: true } ? new MapFigures(grid) : null;
        List<Figure> figures =
        [
            .. maps?.Figures() ?? [],
            .. ComparisonFigures.Of(results),
            .. TrajectoryFigures.Of(study),
            .. grid is null ? DrawFigures.Of(results) : CurveFigures.Of(grid),
        ];
        List<Finding> findings =
        [
            .. RunFindings.Listed(results),
            .. results.Inference is null ? [] : Finding.OfInference(study.Model),
            .. Finding.OfWarnings(study.Warnings),
        ];
        if (figures.Count > MaxFigures || grid is { IsCutShort: true })
        {
            findings.Add(
                new Finding("There are too many outputs to draw them all. The table of outputs has every one."));
        }

        var page = new Page(
            $"Study of {study.Model.Name}",
            study.Name,
            $"{Captions.Lede(study.Description)} {Scope(results)} {DataRead(study)}".Trim(),
            findings,
            [.. figures.Take(MaxFigures)],
            [
                .. RunTables.Of(results),
                .. ModelSections.Of(
                    study.Model,
                    Given(study),
                    command,
                    Html.Listing($"The study {study.Name}", study.Text),
                    Files(study)),
            ]);
        return PageWriter.Write(page with { Slices = maps?.Slices ?? [] }, folder);
    }

    private static string DataRead(Study study) => study.Data?.Reading is [_, ..] reading ? $"Data: {reading}." : "";

    private static string Scope(RunResults results)
    {
        var study = results.Study;
        var draws = study.Sampling is { } sampling
            ? $"{Wording.Count(sampling.Draws, "draw")} of {Wording.List(study.Uncertain.Select(input => input.Name))}"
            : null;
        var cells = $"{Wording.Count(study.Cells, draws is null ? "scenario" : "cell")} over "
            + Wording.List(study.Axes.SelectMany(axis => axis.Inputs));
        return study.Axes.Count == 0 ? $"{draws ?? "One scenario"}."
            : draws is null ? $"{cells}."
            : $"{cells}, each with {draws}.";
    }

    private static Dictionary<string, string> Given(Study study)
    {
        var given = ModelSections.Given(study.Set);
        foreach (var axis in study.Axes)
        {
            foreach (var input in axis.Inputs)
            {
                given[input] = axis.IsTable ? "from the scenario table" : Swept(axis);
            }
        }

        foreach (var input in study.Uncertain)
        {
            given[input.Name] = $"drawn from {input.Source}";
        }

        return given;
    }

    private static string Swept(Axis axis) => axis.Range is null
        ? $"each of {Wording.List(Enumerable.Range(0, axis.Count).Select(i => Spelling.Number(axis[i])))}"
        : $"{Wording.Input(axis[0])} to {Wording.Input(axis[axis.Count - 1])} at "
            + $"{Wording.Count(axis.Count, "point")}{(axis.IsLog ? ", logarithmically" : "")}";

    private static Html Files(Study study) => Html.Folded(
        "The files that it read",
        new Table<StudyFile>(study.Files)
            .Text("Role", file => file.Role)
            .Text("File", file => Path.GetFileName(file.Name))
            .Text("SHA-256", file => file.Sha256)
            .ToHtml());
}
