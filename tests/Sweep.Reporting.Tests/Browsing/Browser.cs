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
        "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
        "--disable-component-update", "--disable-sync", "--no-proxy-server", "--window-size=1280,900",
        "--remote-debugging-port=0",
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

    /// <summary>Loads a file or an address, which the page may then add to.</summary>
    public async Task Open(string path)
    {
        if (session is null)
        {
            await Attach();
        }

        var address = new Uri(path).AbsoluteUri;
        await Call("Page.navigate", new { url = address });
        await WaitUntil(
            $"location.href.startsWith({JsonSerializer.Serialize(address)}) && document.readyState === 'complete'");
    }

    public async Task Reload()
    {
        var loads = Count("Page.loadEventFired");
        await Call("Page.reload", new { });
        await WaitUntil(() => Count("Page.loadEventFired") > loads);
    }

    public async Task<JsonNode> Evaluate(string expression)
    {
        var answer = await Call("Runtime.evaluate", new { expression, returnByValue = true, awaitPromise = true });
        return answer["exceptionDetails"] is { } fault
            ? throw new InvalidOperationException($"{expression} threw {fault}")
            : answer["result"]["value"];
    }

    public async Task WaitUntil(string condition)
    {
        while ((bool?)await Evaluate(condition) != true)
        {
            await Pause(condition);
        }
    }

    /// <summary>Sends one event of the mouse, at a place in the window, with its left button if it has one.</summary>
    public Task Mouse(string type, double x, double y) => Call(
        "Input.dispatchMouseEvent",
        new { type, x, y, button = type == "mouseMoved" ? "none" : "left", clickCount = 1 });

    /// <summary>Presses and releases a key, which has a name such as <c>Enter</c> and a code such as 13.</summary>
    public async Task Press(string key, int code)
    {
        var text = key == "Enter" ? "\r" : key.Length == 1 ? key : "";
        await Call("Input.dispatchKeyEvent", new { type = "keyDown", key, text, windowsVirtualKeyCode = code });
        await Call("Input.dispatchKeyEvent", new { type = "keyUp", key, windowsVirtualKeyCode = code });
    }

    /// <summary>Types over what is selected in the element that has the focus.</summary>
    public Task Type(string text) => Call("Input.insertText", new { text });

    public Task Resize(int width, int height) =>
        Call("Emulation.setDeviceMetricsOverride", new { width, height, deviceScaleFactor = 1, mobile = false });

    /// <summary>Does something that starts a download, and returns the path of the file once it is whole.</summary>
    public async Task<string> Download(string folder, Func<Task> start)
    {
        await Call(
            "Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = folder, eventsEnabled = true });
        var first = events.Count;
        IEnumerable<JsonNode> Of(string method) =>
            events.Skip(first).Where(message => (string)message["method"] == method)
                .Select(message => message["params"]);
        await start();
        await WaitUntil(() => Of("Browser.downloadProgress").Any(step => (string)step["state"] == "completed"));
        return Path.Combine(folder, (string)Of("Browser.downloadWillBegin").Single()["suggestedFilename"]);
    }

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
        await Mouse("mouseMoved", x, y);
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

    private int Count(string method) => events.Count(message => (string)message["method"] == method);

    private async Task WaitUntil(Func<bool> haveEventsCome)
    {
        while (!haveEventsCome())
        {
            // Events are read while a call waits for its answer.
            await Call("Browser.getVersion", new { });
            await Pause("an event");
        }
    }

    private async Task Pause(string awaited)
    {
        if (Errors.FirstOrDefault() is { } error)
        {
            throw new InvalidOperationException($"While waiting for {awaited}: {error}");
        }

        await Task.Delay(20);
        if (patience.IsCancellationRequested)
        {
            throw new TimeoutException($"Gave up waiting for {awaited}.");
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
        object call = session is null || method.StartsWith("Browser.", StringComparison.Ordinal)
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
