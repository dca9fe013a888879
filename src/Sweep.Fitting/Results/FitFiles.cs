using System.Text;
using Sweep.Fitting.Definition;
using Sweep.Fitting.Profiles;
using Sweep.Models.Tables;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Fitting.Results;

/// <summary>Writes the files of a fit, which docs/fitting.md sets out.</summary>
internal sealed class FitFiles(FitResult result, Forecast? forecast)
{
    private const int Format = 1;

    private readonly FitDefinition fit = result.Fit;
    private readonly Solution solution = result.Solution;

    private string[] TimeColumns => fit.Data?.Start is null ? ["t"] : ["t", "date"];

    /// <param name="folder">Where the files go.</param>
    /// <param name="rows">How the posterior's draws are stored.</param>
    /// <param name="tablePath">Turns a path in the model into one that holds from the run folder.</param>
    public void Write(string folder, RowFormat rows, Func<string, string> tablePath)
    {
        void Save(string name, ReadOnlySpan<byte> content) => Disk.WriteWhole(Path.Combine(folder, name), content);
        if (result.Columns.Count > 0)
        {
            Save("fitted.csv", Fitted().Written);
        }

        if (solution.Profiles.Count > 0)
        {
            Save("profiles.csv", Profiles().Written);
        }

        if (solution.Posterior is not null && rows != RowFormat.None)
        {
            Save("posterior.csv", Draws().Written);
        }

        if (solution.Posterior is not null)
        {
            Save("forecast.csv", Forecasts().Written);
        }

        Save("fitted.model", Encoding.UTF8.GetBytes(fit.Model.TextWith(result.Inputs, tablePath)));
        Save("fit.json", JsonWriter.File(Summarize));
    }

    private static ByteWriter WithHeader(params IEnumerable<string> columns)
    {
        var csv = new ByteWriter();
        csv.Append(Csv.Header(columns));
        return csv;
    }

    private static void WriteEstimate(JsonWriter json, Estimate estimate)
    {
        if (estimate.Word is { } word)
        {
            json.Key("value").Text(word);
        }
        else
        {
            json.Key("value").Number(estimate.Value);
        }

        json.Key("low").Number(estimate.Low);
        json.Key("high").Number(estimate.High);
        json.Key("low_at_bound").Boolean(estimate.IsLowAtBound);
        json.Key("high_at_bound").Boolean(estimate.IsHighAtBound);
        if (estimate.Pieces.Count > 1)
        {
            json.Key("pieces")
                .List(estimate.Pieces, piece => json.List([piece.Low, piece.High], end => json.Number(end)));
        }

        if (estimate.IsIdentifiable is { } isIdentifiable)
        {
            json.Key("identifiable").Boolean(isIdentifiable);
        }
        else
        {
            json.Key("identifiable").Null();
        }
    }

    private static void WritePosterior(JsonWriter json, Estimate estimate, PosteriorSummary summary)
    {
        if (estimate.Words.Count > 0)
        {
            double Share(int word) => (double)summary.Draws.Count(draw => draw == word) / summary.Draws.Count;
            json.Key("shares").ByName(estimate.Words.Index(), word => word.Item, word => Share(word.Index));
        }
        else
        {
            json.Key("mean").Number(summary.Mean);
            json.Key("sd").Number(summary.StandardDeviation);
            json.Key("p025").Number(summary.Low);
            json.Key("p50").Number(summary.Median);
            json.Key("p975").Number(summary.High);
        }

        json.Key("ess").Number(Math.Round(summary.EffectiveSize));
    }

    private void Summarize(JsonWriter json)
    {
        json.Key("format").Integer(Format);
        json.Key("converged").Boolean(result.IsConverged);
        json.Key("loglik").Number(result.LogLikelihood);
        json.Key("aic").Number(result.Aic);
        json.Key("minimum").Number(result.Minimum);
        json.Key("observations").Integer(fit.ObservationCount);
        json.Key("times").Text(fit.Data?.Reading);
        json.Key("starts").Integer(solution.Starts);
        json.Key("starts_at_best").Integer(solution.StartsAtBest);
        json.Key("notes").List(result.Notes, json.Text);
        json.Key("estimates")
            .Members(result.InOrder, estimate => json.Key(estimate.Name).Members(() => WriteEstimate(json, estimate)));
        if (result.Posterior is { } posterior)
        {
            json.Key("log_evidence").Number(result.LogEvidence);
            json.Key("log_evidence_error").Number(solution.Posterior!.EvidenceError);
            json.Key("posterior").Members(result.InOrder, estimate =>
                json.Key(estimate.Name).Members(() => WritePosterior(json, estimate, posterior[estimate.Name])));
        }
    }

    private ByteWriter Time(ByteWriter csv, double time)
    {
        csv.Number(time);
        if (fit.Data?.Start is { } start)
        {
            csv.Text(time < (DateTime.MaxValue - start).TotalDays ? WrittenDate.Format(start.AddDays(time)) : "");
        }

        return csv;
    }

    private ByteWriter Fitted()
    {
        var csv = WithHeader([.. TimeColumns, "column", "observed", "fitted", "residual", "standardized"]);
        foreach (var column in result.Columns)
        {
            for (var i = 0; i < column.Times.Length; i++)
            {
                var observed = column.Observed[i];
                var fitted = column.Fitted[i];
                Time(csv, column.Times[i]).Text(column.Comparison.Column)
                    .Numbers(observed, fitted, observed - fitted, column.Standardized[i]).EndLine();
            }
        }

        return csv;
    }

    private ByteWriter Profiles()
    {
        string[] inputs = [.. fit.Free.Select(input => input.Name)];
        var csv = WithHeader(
            [.. ((string[])["name", "value", "loglik"]).Select(name => Csv.Unused(name, inputs)), .. inputs]);
        foreach (var profile in solution.Profiles.Where(
            profile => result.InOrder[profile.Quantity] is { IsCondition: false, Low: not null }))
        {
            foreach (var point in profile.Curve.Select(step => step.Point))
            {
                csv.Text(fit.Names[profile.Quantity]).Numbers(point.Values[profile.Quantity], -point.Cost)
                    .Numbers(point.Values.AsSpan(0, inputs.Length)).EndLine();
            }
        }

        return csv;
    }

    private ByteWriter Draws()
    {
        var posterior = solution.Posterior!;
        var csv = WithHeader([.. fit.Names, Csv.Unused("loglik", [.. fit.Names])]);
        for (var draw = 0; draw < posterior.LogLikelihoods.Length; draw++)
        {
            for (var quantity = 0; quantity < fit.Names.Count; quantity++)
            {
                var value = posterior.Summaries[quantity].Draws[draw];
                if (result.InOrder[quantity].WordFor(value) is { } word)
                {
                    csv.Text(word);
                }
                else
                {
                    csv.Number(value);
                }
            }

            csv.Number(posterior.LogLikelihoods[draw]).EndLine();
        }

        return csv;
    }

    private ByteWriter Forecasts()
    {
        var observed = Spread.Names.Select(name => "observed_" + name);
        var csv = WithHeader([.. TimeColumns, "column", "fitted", "mean", .. Spread.Names, .. observed, "failed"]);
        foreach (var (comparison, predictions) in fit.Comparisons.Zip(forecast!.Columns))
        {
            foreach (var (time, prediction) in forecast.Times.Zip(predictions))
            {
                Time(csv, time).Text(comparison.Column).Numbers(prediction.Best, prediction.Model.Mean)
                    .Numbers(prediction.Model.Quantiles).Numbers(prediction.Observed.Quantiles)
                    .Integer(prediction.Failed).EndLine();
            }
        }

        return csv;
    }
}
