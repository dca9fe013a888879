using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Sweep.Explorer.Tests;

/// <summary>One message of an answer.</summary>
internal sealed record Reply(JsonNode Json, byte[] Attachment)
{
    public string Problem => (string)Json["problems"]?[0]["message"];

    public JsonNode Picture => Json["picture"] ?? throw new InvalidOperationException($"No picture: {Json}");

    /// <summary>The cells of a finished picture. Over one input, Y is 0.</summary>
    public List<(double X, double Y, double Value)> Cells
    {
        get
        {
            var across = Picture["x"]["values"].Deserialize<double[]>();
            var up = Picture["y"]["values"].Deserialize<double[]>();
            var values = MemoryMarshal.Cast<byte, double>(Attachment)[..(across.Length * up.Length)].ToArray();
            return [.. values.Select((value, cell) => (across[cell % across.Length], up[cell / across.Length], value))];
        }
    }

    /// <summary>The points of a curve over linear axes, in the values of those axes.</summary>
    public List<(double X, double Y)> Curve(string name)
    {
        double ValueAt(string side, double place)
        {
            var values = Picture[side]["values"].Deserialize<double[]>();
            return values[0] + (((place * values.Length) - 0.5) * (values[1] - values[0]));
        }

        return
        [
            .. from curve in Picture["curves"].AsArray()
               where (string)curve["name"] == name
               from line in curve["lines"].Deserialize<double[][]>()
               from point in line.Chunk(2)
               select (ValueAt("x", point[0]), ValueAt("y", point[1])),
        ];
    }
}

/// <summary>An explorer on loopback, and the requests that its page would send.</summary>
internal sealed class Client(string subject) : IDisposable
{
    private readonly HttpClient http = new(new SocketsHttpHandler { UseProxy = false, MaxResponseDrainSize = 0 })
    {
        Timeout = TimeSpan.FromMinutes(4),
    };

    public ExplorerServer Server { get; } = new(subject);

    public static object Axis(string name, double from, double to, bool log = false) => new { name, from, to, log };

    /// <summary>Null at the end of the answer.</summary>
    public static async Task<Reply> Next(Stream answer)
    {
        var head = new byte[8];
        if (await answer.ReadAtLeastAsync(head, head.Length, throwOnEndOfStream: false) == 0)
        {
            return null;
        }

        var json = new byte[BinaryPrimitives.ReadInt32LittleEndian(head)];
        var attachment = new byte[BinaryPrimitives.ReadInt32LittleEndian(head.AsSpan(4))];
        await answer.ReadExactlyAsync(json);
        await answer.ReadExactlyAsync(attachment);
        return new Reply(JsonNode.Parse(json), attachment);
    }

    /// <param name="question">The kind of request.</param>
    /// <param name="request">Its body, as an object or as text.</param>
    public async Task<HttpResponseMessage> Send(string question, object request)
    {
        using var message = new HttpRequestMessage(HttpMethod.Post, Server.Address + question)
        {
            Content = new StringContent(request as string ?? JsonSerializer.Serialize(request)),
        };
        return (await http.SendAsync(message, HttpCompletionOption.ResponseHeadersRead)).EnsureSuccessStatusCode();
    }

    public async Task<List<Reply>> Ask(string question, object request)
    {
        using var response = await Send(question, request);
        var answer = await response.Content.ReadAsStreamAsync();
        var replies = new List<Reply>();
        while (await Next(answer) is { } reply)
        {
            replies.Add(reply);
        }

        return replies;
    }

    public async Task<Reply> Describe(object edits = null) =>
        Assert.Single(await Ask("describe", new { edits = edits ?? new { } }));

    /// <summary>The view that the page opens with, with some of its members replaced.</summary>
    public async Task<JsonNode> View(object changes, object edits = null)
    {
        var view = (await Describe(edits)).Json["start"];
        foreach (var (key, value) in JsonSerializer.SerializeToNode(changes).AsObject())
        {
            view[key] = value?.DeepClone();
        }

        return view;
    }

    /// <summary>The last picture of a map, or why there is none.</summary>
    public async Task<Reply> Map(object changes, object edits = null)
    {
        var replies = await Ask("map", new { edits = edits ?? new { }, view = await View(changes, edits) });
        return replies.Last(reply => reply.Problem is not null || reply.Json["picture"] is not null);
    }

    /// <summary>Has the server look at the disk, and returns how many changes it has seen.</summary>
    public async Task<int> Revision() => (int)(await Ask("files", new { }))[0].Json["revision"];

    public void Dispose()
    {
        http.Dispose();
        Server.Dispose();
    }
}
