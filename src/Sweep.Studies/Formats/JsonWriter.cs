using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Sweep.Studies.Formats;

/// <summary>Writes one JSON object. Whatever has no value is null, so the text is always valid.</summary>
internal sealed class JsonWriter
{
    private static readonly JsonWriterOptions Indented = new() { Indented = true, NewLine = "\n" };

    private readonly Utf8JsonWriter json;

    private JsonWriter(Utf8JsonWriter json) => this.json = json;

    /// <summary>For a terminal or a pipe: indented, and in ASCII whatever the console's code page.</summary>
    public static string Text(Action<JsonWriter> writeMembers) =>
        Encoding.UTF8.GetString(Write(Indented, writeMembers));

    /// <summary>For a page: on one line, and with nothing in it that could end a script.</summary>
    public static string ForPage(Action<JsonWriter> writeMembers) =>
        Encoding.UTF8.GetString(Write(default, writeMembers));

    /// <summary>For a file, which is never put into a page, so that names such as β may stay readable.</summary>
    public static byte[] File(Action<JsonWriter> writeMembers) =>
        [.. Write(Indented with { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }, writeMembers), (byte)'\n'];

    public JsonWriter Key(string name)
    {
        json.WritePropertyName(name);
        return this;
    }

    public void Null() => json.WriteNullValue();

    public void Text(string? value) => json.WriteStringValue(value);

    public void Time(DateTimeOffset value) => json.WriteStringValue(value);

    public void Boolean(bool value) => json.WriteBooleanValue(value);

    public void Integer(long value) => json.WriteNumberValue(value);

    public void Number(double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            Null();
        }
    }

    /// <summary>An object whose members <paramref name="write"/> gives.</summary>
    public void Members(Action write)
    {
        json.WriteStartObject();
        write();
        json.WriteEndObject();
    }

    /// <summary>An object with a member for each item.</summary>
    public void Members<T>(IEnumerable<T>? items, Action<T> writeMember) =>
        Each(items, json.WriteStartObject, writeMember, json.WriteEndObject);

    public void List<T>(IEnumerable<T>? items, Action<T> write) =>
        Each(items, json.WriteStartArray, write, json.WriteEndArray);

    /// <summary>A list of objects.</summary>
    public void Objects<T>(IEnumerable<T> items, Action<T> writeMembers) =>
        List(items, item => Members(() => writeMembers(item)));

    public void ByName(IEnumerable<KeyValuePair<string, double>>? values) =>
        ByName(values, pair => pair.Key, pair => pair.Value);

    public void ByName<T>(IEnumerable<T>? items, Func<T, string> name, Func<T, double?> value) =>
        Members(items, item => Key(name(item)).Number(value(item)));

    private static ReadOnlySpan<byte> Write(JsonWriterOptions options, Action<JsonWriter> writeMembers)
    {
        var text = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(text, options))
        {
            var writer = new JsonWriter(json);
            writer.Members(() => writeMembers(writer));
        }

        return text.WrittenSpan;
    }

    private void Each<T>(IEnumerable<T>? items, Action open, Action<T> write, Action close)
    {
        if (items is null)
        {
            Null();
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
