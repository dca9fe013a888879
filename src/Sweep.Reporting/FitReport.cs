using Sweep.Fitting;
using Sweep.Fitting.Definition;
using Sweep.Fitting.Results;
using Sweep.Reporting.Equations;
using Sweep.Reporting.Fits;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting;

/// <summary>The report of <c>sweep fit</c>.</summary>
public static class FitReport
{
    /// <inheritdoc cref="BifurcationReport.Write"/>
    /// <param name="result">What to report.</param>
    /// <param name="folder">Where to write; it is made if it does not exist.</param>
    /// <param name="command">How to repeat the work, which the page shows as it is.</param>
    public static string Write(FitResult result, string folder, string command)
    {
        ArgumentNullException.ThrowIfNull(result);
        return Write(result, result.Forecast(CancellationToken.None), folder, command);
    }

    /// <summary>For a run, which has computed the forecast for its own files.</summary>
    internal static string Write(FitResult result, Forecast? forecast, string folder, string command)
    {
        var fit = result.Fit;
        var document = fit.Document;
        var given = ModelSections.Given(fit.Set);
        foreach (var input in fit.Free.Where(input => !input.IsNoise))
        {
            given[input.Name] = $"fitted as {Wording.Input(result.Estimates[input.Name].Value)}";
        }

        var data = fit.Data is { Reading: var reading } ? $" The data are {reading}." : "";
        var names = Wording.List(fit.Free.Select(input => input.Name));
        var page = new Page(
            $"Fit of {fit.Model.Name}",
            document.Name,
            $"{Captions.Lede(document.Source.OpeningComment)} It fits {names}.{data}".Trim(),
            [
                .. FitFindings.Of(result, forecast),
                .. fit.UsesInfection ? Finding.OfInference(fit.Model) : [],
                .. Finding.OfWarnings(fit.Warnings),
            ],
            [
                .. forecast is null ? [] : new DataFigures(result, forecast).Figures(),
                .. new EstimateFigures(result).Figures(),
            ],
            [
                new Section("Estimates", Html.Join(Estimates(result), Html.Heading("Bounds"), Bounds(fit))),
                .. ModelSections.Of(
                    fit.Model, given, command, Html.Listing($"The fit {document.Name}", document.Source.Text)),
            ]);
        return PageWriter.Write(page, folder);
    }

    private static Html Estimates(FitResult result)
    {
        var rows = FitFindings.Rows(result);
        var table = new Table<string[]>(rows.Skip(1));
        foreach (var (column, heading) in rows[0].Index())
        {
            table.Text(heading, row => row[column]);
        }

        return table
            .Number(
                "Effective draws",
                row => result.Posterior is { } all ? Wording.Count((long)all[row[0]].EffectiveSize) : "")
            .ToHtml();
    }

    private static Html Bounds(FitDefinition fit) => new Table<FreeInput>(fit.Free)
        .Text("Input", input => input.Name)
        .Number("From", input => Wording.Input(input.From))
        .Number("To", input => Wording.Input(input.To))
        .Text("Scale", input => input.IsLog ? "log" : "linear")
        .Text("Prior", input => fit.Posterior is null ? "" : input.Prior.ToString())
        .ToHtml();
}
