using Sweep.Studies.Results;

namespace Sweep.Studies.Formats;

/// <summary>The content of summary.json.</summary>
internal static class SummaryJson
{
    private const int Format = 1;

    public static byte[] Of(RunResults results) => JsonWriter.File(json =>
    {
        json.Key("format").Integer(Format);
        json.Key("complete").Boolean(true);
        json.Key("scenarios").Integer(results.Scenarios);
        json.Key("failed").Integer(results.Failed);
        json.Key("failures").Members(results.Failures, failure => json.Key(failure.Reason).Integer(failure.Count));
        json.Key("outputs")
            .Members(results.Outputs, output => json.Key(output.Name).Members(() => Write(json, output)));
        json.Key("notes").List(results.Notes.Concat(results.Inference?.Sentences ?? []), json.Text);
        if (results.Inference is { } inference)
        {
            json.Key("inferred").List(inference.Lines, json.Text);
        }
    });

    private static void Write(JsonWriter json, OutputSummary output)
    {
        json.Key("count").Integer(output.Count);
        json.Key("failed").Integer(output.Failed);
        if (output.Categories.Count > 0)
        {
            json.Key("counts").Members(output.Categories, word => json.Key(word.Category).Integer(word.Count));
            json.Key("shares")
                .ByName(output.Categories, word => word.Category, word => (double)word.Count / output.Count);
            return;
        }

        var numbers = output.Numbers;
        json.Key("mean").Number(numbers?.Mean);
        json.Key("sd").Number(numbers?.Sd);
        json.Key("min").Number(numbers?.Min.Value);
        json.Key("max").Number(numbers?.Max.Value);
        json.Key("p05").Number(numbers?.Percentiles.P05);
        json.Key("p25").Number(numbers?.Percentiles.P25);
        json.Key("p50").Number(numbers?.Percentiles.P50);
        json.Key("p75").Number(numbers?.Percentiles.P75);
        json.Key("p95").Number(numbers?.Percentiles.P95);
        Write(json.Key("argmin"), numbers?.Min);
        Write(json.Key("argmax"), numbers?.Max);
    }

    private static void Write(JsonWriter json, Extreme? scenario)
    {
        if (scenario is null)
        {
            json.Null();
            return;
        }

        json.Members(() =>
        {
            if (scenario.Name is not null)
            {
                json.Key(Csv.Unused("name", [.. scenario.Inputs.Select(input => input.Name)])).Text(scenario.Name);
            }

            foreach (var (name, value) in scenario.Inputs)
            {
                json.Key(name).Number(value);
            }
        });
    }
}
