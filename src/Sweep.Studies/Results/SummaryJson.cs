using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Sweep.Studies.Results;

/// <summary>The content of summary.json.</summary>
internal static class SummaryJson
{
    private const int Format = 1;

    public static byte[] Of(RunResults results)
    {
        var text = new ArrayBufferWriter<byte>();

        // The relaxed encoder leaves names such as β readable; the file is never put into a page.
        using (var json = new Utf8JsonWriter(text, new() { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            json.WriteNumber("format", Format);
            json.WriteBoolean("complete", true);
            json.WriteNumber("scenarios", results.Scenarios);
            json.WriteNumber("failed", results.Failed);
            WriteObject(json, "failures", results.Failures, failure => json.WriteNumber(failure.Reason, failure.Count));
            WriteObject(json, "outputs", results.Outputs, output => WriteOutput(json, output));
            json.WriteStartArray("notes");
            foreach (var note in results.Notes)
            {
                json.WriteStringValue(note);
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }

        return [.. text.WrittenSpan, (byte)'\n'];
    }

    private static void WriteOutput(Utf8JsonWriter json, OutputSummary output)
    {
        json.WriteStartObject(output.Name);
        json.WriteNumber("count", output.Count);
        json.WriteNumber("failed", output.Failed);
        if (output.Categories.Count > 0)
        {
            WriteObject(json, "counts", output.Categories, category => json.WriteNumber(category.Category, category.Count));
        }
        else
        {
            WriteNumbers(json, output.Numbers);
        }

        json.WriteEndObject();
    }

    private static void WriteNumbers(Utf8JsonWriter json, NumericSummary? numbers)
    {
        WriteNumber(json, "mean", numbers?.Mean);
        WriteNumber(json, "sd", numbers?.Sd);
        WriteNumber(json, "min", numbers?.Min.Value);
        WriteNumber(json, "max", numbers?.Max.Value);
        WriteNumber(json, "p05", numbers?.Percentiles.P05);
        WriteNumber(json, "p25", numbers?.Percentiles.P25);
        WriteNumber(json, "p50", numbers?.Percentiles.P50);
        WriteNumber(json, "p75", numbers?.Percentiles.P75);
        WriteNumber(json, "p95", numbers?.Percentiles.P95);
        WriteScenario(json, "argmin", numbers?.Min);
        WriteScenario(json, "argmax", numbers?.Max);
    }

    private static void WriteScenario(Utf8JsonWriter json, string key, Extreme? scenario)
    {
        if (scenario is null)
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartObject(key);
        if (scenario.Name is not null)
        {
            json.WriteString(Csv.Unused("name", [.. scenario.Inputs.Select(input => input.Name)]), scenario.Name);
        }

        foreach (var (name, value) in scenario.Inputs)
        {
            json.WriteNumber(name, value);
        }

        json.WriteEndObject();
    }

    private static void WriteNumber(Utf8JsonWriter json, string key, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(key, number);
        }
        else
        {
            json.WriteNull(key);
        }
    }

    private static void WriteObject<T>(Utf8JsonWriter json, string key, IEnumerable<T> members, Action<T> write)
    {
        json.WriteStartObject(key);
        foreach (var member in members)
        {
            write(member);
        }

        json.WriteEndObject();
    }
}
