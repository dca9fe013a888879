using System.Text;
using System.Text.Json;

namespace Sweep.Cli.Shell;

/// <summary>Writes what <c>--json</c> prints. Whatever has no value is null, so the text is always valid JSON.</summary>
internal sealed class JsonOutput(Utf8JsonWriter json)
{
    /// <summary>The text of an object whose members <paramref name="write"/> gives.</summary>
    public static string Of(Action<JsonOutput> write)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            var output = new JsonOutput(json);
            output.Members(() => write(output));
        }

        return Encoding.UTF8.GetString(buffer.ToArray());
    }

    public JsonOutput Key(string name)
    {
        json.WritePropertyName(name);
        return this;
    }

    public void Text(string? value) => json.WriteStringValue(value);

    public void Boolean(bool value) => json.WriteBooleanValue(value);

    public void Number(double? value)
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

    /// <summary>An object whose members <paramref name="write"/> gives.</summary>
    public void Members(Action write)
    {
        json.WriteStartObject();
        write();
        json.WriteEndObject();
    }

    public void List<T>(IEnumerable<T>? items, Action<T> write) => Each(items, json.WriteStartArray, write, json.WriteEndArray);

    /// <summary>A list of objects.</summary>
    public void Objects<T>(IEnumerable<T> items, Action<T> writeMembers) => List(items, item => Members(() => writeMembers(item)));

    public void ByName(IEnumerable<KeyValuePair<string, double>>? values) => ByName(values, pair => pair.Key, pair => pair.Value);

    public void ByName<T>(IEnumerable<T>? items, Func<T, string> name, Func<T, double?> value) =>
        Each(items, json.WriteStartObject, item => Key(name(item)).Number(value(item)), json.WriteEndObject);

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
