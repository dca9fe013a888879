using System.Text;
using System.Text.Json;
using Sweep.Analysis;

namespace Sweep.Cli.Analyses;

/// <summary>What <c>sweep analyze --json</c> prints. Every key is always there, and null stands for what has no value.</summary>
internal sealed class AnalysisJson(Utf8JsonWriter json)
{
    public static string Of(ModelAnalysis analysis)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            new AnalysisJson(json).Write(analysis);
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }

    private void Write(ModelAnalysis analysis)
    {
        json.WriteStartObject();
        json.WriteString("model", analysis.Model.Name);
        Key("R0").Number(analysis.R0);
        json.WriteString("R0_undefined", analysis.R0UndefinedReason);
        Key("R0_parts").ByName(analysis.R0Parts.Count == 0 ? null : analysis.R0Parts.Select(part => (part.Key, (double?)part.Value)));
        Key("elasticities").ByName(analysis.Parameters.Select(p => (p.Name, p.Elasticity)));
        Key("thresholds").ByName(analysis.Parameters.Select(p => (p.Name, p.Threshold)));
        Key("parameters").ByName(analysis.Parameters.Select(p => (p.Name, (double?)p.Value)));
        Key("infected").List(analysis.Model.States.Where(s => s.IsInfected), state => json.WriteStringValue(state.Name));
        Key("F").Matrix(analysis.NextGeneration?.F);
        Key("V").Matrix(analysis.NextGeneration?.V);
        Key("K").Matrix(analysis.NextGeneration?.K);
        Key("equilibria").List(analysis.Equilibria, Write);
        json.WriteBoolean("depends_on_time", analysis.DependsOnTime);
        Key("notes").List(analysis.Notes, json.WriteStringValue);
        Key("warnings").List(analysis.Warnings, warning =>
        {
            json.WriteStartObject();
            json.WriteString("file", warning.File);
            json.WriteNumber("line", warning.Line);
            json.WriteString("message", warning.Message);
            json.WriteEndObject();
        });
        json.WriteEndObject();
    }

    private void Write(Equilibrium equilibrium)
    {
        json.WriteStartObject();
        json.WriteString("kind", AnalysisText.Word(equilibrium.Kind));
        Key("state").ByName(equilibrium.State.Select(state => (state.Key, (double?)state.Value)));
        json.WriteString("stability", AnalysisText.Word(equilibrium.Stability));
        Key("eigenvalues").List(equilibrium.Eigenvalues, value => List([value.Real, value.Imaginary], part => Number(part)));
        json.WriteNumber("conserved_totals", equilibrium.ConservedTotals);

        // Most readers of JSON turn a number beyond a double's range into zero, infinity or an error.
        Key("characteristic").List(equilibrium.Characteristic, a => Number(a.Value));
        Key("hurwitz").List(equilibrium.Hurwitz, determinant => Number(determinant.Value));
        Key("characteristic_text").List(equilibrium.Characteristic, a => json.WriteStringValue(a.ToString()));
        Key("hurwitz_text").List(equilibrium.Hurwitz, determinant => json.WriteStringValue(determinant.ToString()));
        json.WriteEndObject();
    }

    private AnalysisJson Key(string name)
    {
        json.WritePropertyName(name);
        return this;
    }

    private void Number(double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    private void Matrix(IReadOnlyList<IReadOnlyList<double>>? rows) => List(rows, row => List(row, entry => Number(entry)));

    private void List<T>(IEnumerable<T>? items, Action<T> write) => Each(items, json.WriteStartArray, write, json.WriteEndArray);

    private void ByName(IEnumerable<(string Name, double? Value)>? values) =>
        Each(values, json.WriteStartObject, entry => Key(entry.Name).Number(entry.Value), json.WriteEndObject);

    private void Each<T>(IEnumerable<T>? items, Action open, Action<T> write, Action close)
    {
        if (items is null)
        {
            json.WriteNullValue();
            return;
        }

        open();
        foreach (var item in items)
        {
            write(item);
        }

        close();
    }
}
