using System.Text.Encodings.Web;
using System.Text.Json;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>What a later run needs from <c>run.json</c>. <c>Files</c> gives the size of each file that the run wrote.</summary>
internal sealed record RunRecord(RunIdentity Identity, long Scenarios, long Failed, IReadOnlyDictionary<string, long> Files);

/// <summary>Writes and reads <c>run.json</c>: what was run, from what, where and when.</summary>
internal static class Provenance
{
    public const string FileName = "run.json";

    private const int Format = 1;
    private const int LargestFile = 64 << 20;

    public static void Write(string path, Study study, RunRecord record, RunHistory history, string? command)
    {
        using var file = File.Create(path);
        using var json = new Utf8JsonWriter(file, new JsonWriterOptions { Indented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        json.WriteStartObject();
        json.WriteNumber("format", Format);
        json.WriteString("version", Product.Version);
        json.WriteString("command", command);
        json.WriteString("fingerprint", record.Identity.Fingerprint);
        json.WriteString("rows", record.Identity.Format.ToString().ToLowerInvariant());
        json.WriteNumber("scenarios", record.Scenarios);
        json.WriteNumber("failed", record.Failed);
        WriteStudy(json, study);
        WriteHistory(json, history);
        json.WriteStartObject("files");
        foreach (var (name, bytes) in record.Files)
        {
            json.WriteNumber(name, bytes);
        }

        json.WriteEndObject();
        json.WriteEndObject();
        json.Flush();
        file.WriteByte((byte)'\n');
    }

    /// <summary>Null if there is no such file, or it is not one that a run wrote.</summary>
    public static RunRecord? Read(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 and <= LargestFile })
        {
            return null;
        }

        try
        {
            using var document = JsonDocument.Parse(File.ReadAllText(path));
            var root = document.RootElement;
            return root.GetProperty("format").GetInt32() != Format ? null : new RunRecord(
                new RunIdentity(root.GetProperty("fingerprint").ToString(), Enum.Parse<RowFormat>(root.GetProperty("rows").ToString(), ignoreCase: true)),
                root.GetProperty("scenarios").GetInt64(),
                root.GetProperty("failed").GetInt64(),
                root.GetProperty("files").EnumerateObject().ToDictionary(file => file.Name, file => file.Value.GetInt64()));
        }
        catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException or OverflowException)
        {
            return null;
        }
    }

    private static void WriteStudy(Utf8JsonWriter json, Study study)
    {
        WriteText(json, "study", study.Name, study.Text);
        WriteText(json, "model", study.Model.Name, study.Model.Text);
        json.WriteStartObject("set");
        foreach (var (name, value) in study.Overrides)
        {
            json.WriteNumber(name, value);
        }

        json.WriteEndObject();
        WriteList(json, "inputs", study.Files, file =>
        {
            json.WriteString("role", file.Role);
            json.WriteString("name", file.Name);
            json.WriteNumber("bytes", file.Content.Length);
            json.WriteString("sha256", file.Sha256);
        });
    }

    private static void WriteHistory(Utf8JsonWriter json, RunHistory history)
    {
        WriteList(json, "nodes", history.Nodes, node =>
        {
            json.WriteString("name", node.Name);
            json.WriteNumber("scenarios", node.Scenarios);
            json.WriteNumber("seconds", Math.Round(node.Seconds, 3));
        });
        json.WriteStartObject("timings");
        json.WriteString("started", history.Attempts[0].Started);
        json.WriteString("finished", history.Attempts[^1].Started.AddSeconds(history.Attempts[^1].Seconds));
        json.WriteNumber("seconds", Math.Round(history.Attempts.Sum(attempt => attempt.Seconds), 3));
        WriteList(json, "attempts", history.Attempts, attempt =>
        {
            json.WriteString("version", attempt.Version);
            json.WriteString("started", attempt.Started);
            json.WriteNumber("first_scenario", attempt.FirstScenario);
            json.WriteNumber("seconds", Math.Round(attempt.Seconds, 3));
        });
        json.WriteEndObject();
    }

    private static void WriteText(Utf8JsonWriter json, string key, string name, string text)
    {
        json.WriteStartObject(key);
        json.WriteString("name", name);
        json.WriteString("text", text);
        json.WriteEndObject();
    }

    private static void WriteList<T>(Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(key);
        foreach (var item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
