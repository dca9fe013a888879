using System.Diagnostics;
using System.Net.WebSockets;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Sweep.Reporting.Tests.Browsing;

/// <summary>One tab of a headless Chromium of its own, driven through the DevTools protocol on loopback.</summary>
internal sealed class Browser : IDisposable
{
    public const string NotFound = "Chromium is not on PATH, and SWEEP_BROWSER does not give its path.";

    private static readonly string[] Flags =
    [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync", "--no-proxy-server", "--window-size=1280,900", "--remote-debugging-port=0",
    ];

    private readonly ScratchFolder profile = new();
    private readonly ClientWebSocket socket = new() { Options = { Proxy = null } };

    // Only a hang takes this long, however loaded the machine is.
    private readonly CancellationTokenSource patience = new(TimeSpan.FromMinutes(4));
    private readonly List<JsonNode> events = [];
    private readonly Process process;
    private string session;
    private int calls;

    public Browser()
    {
        string[] asRoot = Environment.IsPrivilegedProcess ? ["--no-sandbox"] : [];
        var arguments = Flags.Concat(asRoot).Append($"--user-data-dir={profile.Root}");
        process = Process.Start(
            new ProcessStartInfo(
                Executable ?? throw new InvalidOperationException(NotFound),
                arguments)
            { RedirectStandardError = true });
    }

    public static string Executable { get; } = Environment.GetEnvironmentVariable("SWEEP_BROWSER") ?? (
        from name in new[] { "chromium", "chromium-browser", "google-chrome" }
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        select Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    /// <summary>
    /// Uncaught exceptions, dialogs, and what the browser itself complained of, such as a blocked resource.
    /// </summary>
    public IEnumerable<string> Errors => events
        .Where(message =>
            (string)message["method"] is "Runtime.exceptionThrown"
                or "Log.entryAdded" or "Page.javascriptDialogOpening")
        .Select(message => message.ToJsonString());

    /// <summary>Every address that a page asked for, other than the data within it.</summary>
    public IEnumerable<string> Requests => events
        .Where(message => (string)message["method"] == "Network.requestWillBeSent")
        .Select(message => (string)message["params"]["request"]["url"])
        .Where(address => !address.StartsWith("data:", StringComparison.Ordinal));

    public async Task Open(string path)
    {
        if (session is null)
        {
            await Attach();
        }

        var address = new Uri(path).AbsoluteUri;
        await Call("Page.navigate", new { url = address });
        await WaitUntil($"location.href === {JsonSerializer.Serialize(address)} && document.readyState === 'complete'");
    }

    public async Task<JsonNode> Evaluate(string expression) =>
        (await Call("Runtime.evaluate", new { expression, returnByValue = true, awaitPromise = true }))
            ["result"]["value"];

    /// <summary>
    /// Moves the mouse to shares of a map's width and height from its bottom left corner, and returns the readout by
    /// name.
    /// </summary>
    public async Task<Dictionary<string, string>> Hover(int map, double across, double up)
    {
        var box = await Evaluate($$"""
            (async () => {
              const area = document.querySelectorAll('[data-slice]')[{{map}}];
              area.scrollIntoView({ block: 'center' });
              await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
              document.getElementById('readout').hidden = true;
              return area.getBoundingClientRect().toJSON();
            })()
            """);
        var x = (double)box["left"] + (across * (double)box["width"]);
        var y = (double)box["bottom"] - (up * (double)box["height"]);
        await Call("Input.dispatchMouseEvent", new { type = "mouseMoved", x, y });
        await WaitUntil("!document.getElementById('readout').hidden");
        var rows = await Evaluate(
            "Object.fromEntries([...document.querySelectorAll('#readout tr')].map(row => [...row.cells].map(cell => "
                + "cell.textContent)))");
        return rows.Deserialize<Dictionary<string, string>>();
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
        socket.Dispose();
        patience.Dispose();
        profile.Dispose();
    }

    private async Task WaitUntil(string condition)
    {
        while ((bool?)await Evaluate(condition) != true)
        {
            Assert.Empty(Errors);
            await Task.Delay(20, patience.Token);
        }
    }

    private async Task Attach()
    {
        const string announcement = "DevTools listening on ";
        var line = "";
        while (!line.StartsWith(announcement, StringComparison.Ordinal))
        {
            line = await process.StandardError.ReadLineAsync(patience.Token)
                ?? throw new InvalidOperationException($"Chromium ended: {line}");
        }

        _ = process.StandardError.ReadToEndAsync();
        await socket.ConnectAsync(new Uri(line[announcement.Length..]), patience.Token);
        var targetId = (string)(await Call("Target.createTarget", new { url = "about:blank" }))["targetId"];
        session = (string)(await Call("Target.attachToTarget", new { targetId, flatten = true }))["sessionId"];
        foreach (var domain in new[] { "Page", "Runtime", "Log", "Network" })
        {
            await Call($"{domain}.enable", new { });
        }
    }

    private async Task<JsonNode> Call(string method, object parameters)
    {
        var id = ++calls;
        object call = session is null
            ? new { id, method, @params = parameters }
            : new { id, method, @params = parameters, sessionId = session };
        await socket.SendAsync(
            JsonSerializer.SerializeToUtf8Bytes(call), WebSocketMessageType.Text, endOfMessage: true, patience.Token);
        while (true)
        {
            var message = await Receive();
            if ((int?)message["id"] == id)
            {
                return message["result"] ?? throw new InvalidOperationException($"{method} failed: {message}");
            }

            events.Add(message);
        }
    }

    private async Task<JsonNode> Receive()
    {
        using var message = new MemoryStream();
        var buffer = new byte[1 << 16];
        WebSocketReceiveResult part;
        do
        {
            part = await socket.ReceiveAsync(buffer, patience.Token);
            message.Write(buffer, 0, part.Count);
        }
        while (!part.EndOfMessage);
        return JsonNode.Parse(message.ToArray());
    }
}
