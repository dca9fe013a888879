using Sweep.Analysis;
using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Scenarios;
using Sweep.Explorer.Http;
using Sweep.Explorer.Views;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Reporting.Analyses;
using Sweep.Reporting.Bifurcations;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Explorer.Scenarios;

/// <summary>One part of what is shown of a scenario.</summary>
/// <param name="Name">The place on the page that it fills.</param>
internal sealed record PanelPart(string Name)
{
    /// <summary>Rows that each start with their name. The equilibria have a row of headings first.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Table { get; init; } = [];

    public IReadOnlyList<Figure> Figures { get; init; } = [];

    public IReadOnlyList<string> Sentences { get; init; } = [];
}

/// <summary>Works out the scenario of one cell, the quickest parts first.</summary>
internal sealed class ScenarioPanel(Scene scene, Request request)
{
    private const int MinWidth = 300;
    private const int MaxEquilibria = 6;
    private const int MaxOutputs = 40;

    /// <summary>The heights of a chart's panels beside the map, if it has one and if it has several.</summary>
    private const double PanelHeight = 190, StackedHeight = 96;

    /// <summary>The equilibria are compiled for each scenario, so they wait to see whether a slider moves on.</summary>
    private static readonly TimeSpan Settling = TimeSpan.FromMilliseconds(150);

    private static readonly string[] ShownFigures = ["data", "infected", "time-series"];

    private readonly Dictionary<string, double> values = scene.ValuesAt(request.Point);

    public IEnumerable<Message> Parts(CancellationToken cancellation)
    {
        yield return MessageOf(Guarded("trajectory", () => Trajectory(cancellation)));
        yield return MessageOf(Guarded("outputs", () => Outputs(cancellation)));
        cancellation.WaitHandle.WaitOne(Settling);
        cancellation.ThrowIfCancellationRequested();
        yield return MessageOf(Guarded("equilibria", () => Equilibria(cancellation)));
        yield return MessageOf(Guarded("bifurcation", () => Diagram(cancellation)));
    }

    /// <summary>Every figure of the scenario, for a download.</summary>
    public IEnumerable<Figure> Figures(CancellationToken cancellation) =>
    [
        .. ScenarioTrajectory.Of(scene, values, cancellation).Figures,
        .. Guarded("bifurcation", () => Diagram(cancellation)).Figures,
    ];

    /// <summary>A part that cannot be had says why, and the others are still shown.</summary>
    private static PanelPart Guarded(string name, Func<PanelPart> make)
    {
        try
        {
            return make();
        }
        catch (InputException fault)
        {
            return new PanelPart(name) { Sentences = [$"None here: {Workspace.Sentence(fault.Diagnostics[0])}."] };
        }
    }

    private static string TextOf(Output output, double value, Failure failure) => value switch
    {
        _ when failure != Failure.None => $"failed: {failure.Reason()}",
        double.NaN => "missing",
        _ when output.Categories.Count > 0 => output.Categories[(int)value],
        _ when output.IsCondition => value == 0 ? "no" : "yes",
        _ => Wording.Input(value),
    };

    private PanelPart Trajectory(CancellationToken cancellation)
    {
        var (figures, failure) = ScenarioTrajectory.Of(scene, values, cancellation);
        return new PanelPart("trajectory")
        {
            Figures = [.. ShownFigures.SelectMany(name => figures.Where(figure => figure.Name == name))],
            Sentences = failure is null ? [] : [$"The integration failed: {failure}."],
        };
    }

    private PanelPart Outputs(CancellationToken cancellation)
    {
        var workspace = scene.Workspace;
        List<Output> outputs =
        [
            .. workspace.Outputs.Texts.Where(text => !text.IsSuggested).Take(MaxOutputs)
                .Select(text => workspace.OutputNamed(text.Name))
                .Union([scene.Output]),
        ];
        var r0 = new Measure(MeasureKind.R0);
        if (scene.Model.HasInfection && !outputs.Exists(output => output.SoleMeasure == r0))
        {
            outputs.Insert(0, Output.Of("R0 ", r0));
        }

        var block = workspace.Programs.For(outputs, scene.Given).EvaluateOne(values, cancellation);
        var rows = outputs.Select((output, column) =>
            new[] { output.Name.Trim(), TextOf(output, block.Result(column)[0], block.Failures(column)[0]) });
        var drawn = Wording.List(scene.Drawn.Select(input => input.Name));
        return new PanelPart("outputs")
        {
            Table = [.. rows],
            Sentences = drawn == "" ? [] : [$"This is one scenario, with the median of {drawn}."],
        };
    }

    private PanelPart Equilibria(CancellationToken cancellation)
    {
        var analysis = ModelAnalysis.Of(scene.Model, values, cancellation);
        var shown = analysis.Equilibria.Take(MaxEquilibria).ToList();
        List<string> sentences = [.. analysis.Notes];
        if (analysis.R0 is null)
        {
            sentences.Insert(0, $"R0 is undefined: {analysis.R0UndefinedReason?.TrimEnd('.')}.");
        }

        if (analysis.Equilibria.Count > shown.Count)
        {
            sentences.Add($"These are the first {shown.Count} of {analysis.Equilibria.Count}.");
        }

        if (shown.Count == 0)
        {
            string[] none = scene.Model.Period is null ? ["No equilibrium was found."] : [];
            return new PanelPart("equilibria") { Sentences = [.. none, .. sentences] };
        }

        string[] Row(string heading, Func<Equilibrium, string> cell) => [heading, .. shown.Select(cell)];
        var kinds = Row("", one => AnalysisFindings.NameOf(analysis, one));
        var states = Grouped.IfMany([.. shown[0].State.Keys], name => name).Select(row =>
            Row(row.TotalName, one => Wording.Input(row.Items.Sum(name => one.State[name]))));
        return new PanelPart("equilibria")
        {
            Table = [kinds, Row("", AnalysisFindings.StabilityOf), .. states],
            Sentences = sentences,
        };
    }

    private PanelPart Diagram(CancellationToken cancellation)
    {
        var along = scene.Along ?? scene.Axes[0].Name;
        var diagram = Bifurcation.Trace(scene.Model, along, values, cancellation: cancellation);
        return new PanelPart("bifurcation")
        {
            Figures = [.. BifurcationFigures.Of(diagram).Where(figure => figure.Name != "bifurcation-R0")],
            Sentences = [.. BifurcationFindings.Of(diagram).Select(finding => finding.Text)],
        };
    }

    private Message MessageOf(PanelPart part) => new(json =>
    {
        json.Key("part").Text(part.Name);
        json.Key("table").List(part.Table, row => json.List(row, json.Text));
        json.Key("sentences").List(part.Sentences, json.Text);
        json.Key("figures").List(part.Figures.Select(Svg).OfType<string>(), json.Text);
    });

    private string? Svg(Figure figure)
    {
        if (figure.Chart() is not Chart chart)
        {
            return null;
        }

        var narrow = chart with
        {
            SheetWidth = Math.Clamp(request.Width, MinWidth, Chart.Width),
            Columns = 1,
            PanelHeight = chart.Plots.Count == 1 ? PanelHeight : StackedHeight,
        };
        return SvgWriter.Write(narrow.Draw(), figure.Name);
    }
}
