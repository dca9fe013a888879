using System.Text.Json;
using Sweep.Studies.Definition;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>What a finished run was made from. <c>Hashes</c> gives the SHA-256 of each file by its role.</summary>
internal sealed record RecordedInputs(
    string StudyText,
    string ModelText,
    IReadOnlyDictionary<string, double> Overrides,
    IReadOnlyDictionary<string, string> Hashes);

/// <summary>What a later run needs from <c>run.json</c>.</summary>
internal sealed record RunRecord(string Fingerprint, RowFormat Format, long Scenarios, long Failed)
{
    public required RecordedInputs Inputs { get; init; }

    /// <summary>The size of each file that the run wrote.</summary>
    public required IReadOnlyDictionary<string, long> Files { get; init; }

    /// <summary>The version that computed some or all of the results, if it came before this one.</summary>
    public string? EarlierVersion { get; init; }
}

/// <summary>Writes and reads <c>run.json</c>: what was run, from what, where and when.</summary>
internal static class Provenance
{
    public const string FileName = "run.json";

    private const int Format = 1;
    private const int MaxFileBytes = 64 << 20;

    private static readonly Dictionary<string, RowFormat> RowFormats = new(StringComparer.OrdinalIgnoreCase)
    {
        ["csv"] = RowFormat.Csv,
        ["parquet"] = RowFormat.Parquet,
        ["none"] = RowFormat.None,
    };

    public static string NameOf(RowFormat format) => RowFormats.FirstOrDefault(pair => pair.Value == format).Key;

    public static byte[] Of(
        RunIdentity identity,
        (long Scenarios, long Failed) counts,
        RunHistory history,
        IReadOnlyDictionary<string, long> files,
        string? command) => JsonWriter.File(json =>
        {
            json.Key("format").Integer(Format);
            json.Key("version").Text(Product.Version);
            json.Key("command").Text(command);
            json.Key("fingerprint").Text(identity.Fingerprint);
            json.Key("rows").Text(NameOf(identity.Format));
            json.Key("scenarios").Integer(counts.Scenarios);
            json.Key("failed").Integer(counts.Failed);
            WriteInputs(json, identity.Document);
            WriteHistory(json, history);
            json.Key("files").Members(files, file => json.Key(file.Key).Integer(file.Value));
        });

    /// <summary>Null if there is no such file, or it is not one that a run wrote.</summary>
    public static RunRecord? Read(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 and <= MaxFileBytes })
        {
            return null;
        }

        try
        {
            using var document = JsonDocument.Parse(File.ReadAllText(path));
            return document.RootElement.GetProperty("format").GetInt32() == Format ? Read(document.RootElement) : null;
        }
        catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException or ArgumentException or OverflowException)
        {
            return null;
        }
    }

    private static RunRecord Read(JsonElement root)
    {
        static string Text(JsonElement owner, string key) => owner.GetProperty(key).ToString();
        var attempts = root.GetProperty("timings").GetProperty("attempts").EnumerateArray();
        return new RunRecord(
            Text(root, "fingerprint"),
            RowFormats[Text(root, "rows")],
            root.GetProperty("scenarios").GetInt64(),
            root.GetProperty("failed").GetInt64())
        {
            Inputs = new RecordedInputs(
                Text(root.GetProperty("study"), "text"),
                Text(root.GetProperty("model"), "text"),
                root.GetProperty("set").EnumerateObject().ToDictionary(set => set.Name, set => set.Value.GetDouble()),
                root.GetProperty("inputs").EnumerateArray()
                    .ToDictionary(file => Text(file, "role"), file => Text(file, "sha256"))),
            Files = root.GetProperty("files").EnumerateObject()
                .ToDictionary(file => file.Name, file => file.Value.GetInt64()),
            EarlierVersion = Product.EarlierAmong(attempts.Append(root).Select(part => Text(part, "version"))),
        };
    }

    private static void WriteInputs(JsonWriter json, StudyDocument document)
    {
        void WriteText(string key, string name, string text) => json.Key(key).Members(() =>
        {
            json.Key("name").Text(name);
            json.Key("text").Text(text);
        });

        WriteText("study", document.Name, document.Source.Text);
        WriteText("model", document.Model.Name, document.Model.Text);
        json.Key("set").ByName(document.Overrides);
        json.Key("inputs").Objects(document.Files, file =>
        {
            json.Key("role").Text(file.Role);
            json.Key("name").Text(file.Name);
            json.Key("bytes").Integer(file.Content.Length);
            json.Key("sha256").Text(file.Sha256);
        });
    }

    private static void WriteHistory(JsonWriter json, RunHistory history)
    {
        void WriteSeconds(double seconds) => json.Key("seconds").Number(Math.Round(seconds, 3));

        json.Key("nodes").Objects(history.Nodes, node =>
        {
            json.Key("name").Text(node.Name);
            json.Key("scenarios").Integer(node.Scenarios);
            WriteSeconds(node.Seconds);
        });
        json.Key("timings").Members(() =>
        {
            json.Key("started").Time(history.Attempts[0].Started);
            json.Key("finished").Time(history.Attempts[^1].Started.AddSeconds(history.Attempts[^1].Seconds));
            WriteSeconds(history.Attempts.Sum(attempt => attempt.Seconds));
            json.Key("attempts").Objects(history.Attempts, attempt =>
            {
                json.Key("version").Text(attempt.Version);
                json.Key("started").Time(attempt.Started);
                json.Key("first_scenario").Integer(attempt.FirstScenario);
                WriteSeconds(attempt.Seconds);
            });
        });
    }
}
