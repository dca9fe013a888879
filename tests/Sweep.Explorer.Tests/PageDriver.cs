using System.Text.Json;
using Sweep.Reporting.Tests.Browsing;

namespace Sweep.Explorer.Tests;

/// <summary>Uses the explorer's page with the mouse and the keyboard, and waits for each map to be finished.</summary>
internal sealed class PageDriver(Browser browser)
{
    public Task Settle() => browser.WaitUntil("document.getElementById('map')?.ariaBusy === 'false'");

    public async Task Reload()
    {
        await browser.WaitUntil("document.body.dataset.saved === 'true'");
        await browser.Reload();
        await Settle();
    }

    public async Task<string> Text(string selector) => (string)await browser.Evaluate($"{Find(selector)}.textContent");

    public async Task<string> Value(string selector) => (string)await browser.Evaluate($"{Find(selector)}.value");

    public Task WaitForText(string selector, string text) =>
        browser.WaitUntil($"{Find(selector)}?.textContent.includes({JsonSerializer.Serialize(text)})");

    /// <summary>Clicks at shares of an element's width and height, from its bottom left corner.</summary>
    public async Task Click(string selector, double across = 0.5, double up = 0.5)
    {
        await Mouse("mousePressed", selector, across, up);
        await Mouse("mouseReleased", selector, across, up);
    }

    public async Task Drag(double left, double bottom, double right, double top)
    {
        await Mouse("mousePressed", "#plot", left, bottom);
        await Mouse("mouseMoved", "#plot", right, top);
        await Mouse("mouseReleased", "#plot", right, top);
        await Settle();
    }

    /// <summary>Types over all the text of a box.</summary>
    public async Task Fill(string selector, string text)
    {
        await browser.Evaluate($"{Find(selector)}.focus(); {Find(selector)}.select()");
        await browser.Type(text);
    }

    /// <summary>No key or click can reach the list of a <c>select</c> in a headless browser.</summary>
    public async Task Choose(string selector, string value)
    {
        await browser.Evaluate(
            $"{Find(selector)}.value = {JsonSerializer.Serialize(value)}; "
            + $"{Find(selector)}.dispatchEvent(new Event('change'))");
        await Settle();
    }

    /// <summary>Points at the map, and returns what it shows there by name.</summary>
    public async Task<Dictionary<string, double>> Read(double across, double up)
    {
        await Settle();
        await browser.Evaluate("document.getElementById('readout').replaceChildren()");
        await Mouse("mouseMoved", "#plot", across, up);
        await browser.WaitUntil("document.getElementById('readout').children.length > 0");
        var texts = await browser.Evaluate("[...document.getElementById('readout').children].map(e => e.textContent)");
        return texts.Deserialize<string[]>().Chunk(2).ToDictionary(pair => pair[0], pair => Samples.Number(pair[1]));
    }

    /// <summary>The red, green and blue that are painted at a place on the map.</summary>
    public async Task<int[]> Pixel(double x, double y) => (await browser.Evaluate(FormattableString.Invariant($$"""
        {
          const plot = document.getElementById('plot');
          const x = plot.offsetLeft + {{x}} * plot.offsetWidth;
          const y = plot.offsetTop + (1 - {{y}}) * plot.offsetHeight;
          const copy = new OffscreenCanvas(1, 1).getContext('2d');
          copy.drawImage(document.getElementById('canvas'), -x, -y);
          [...copy.getImageData(0, 0, 1, 1).data];
        }
        """))).Deserialize<int[]>()[..3];

    private static string Find(string selector) => $"document.querySelector({JsonSerializer.Serialize(selector)})";

    private async Task Mouse(string type, string selector, double across, double up)
    {
        await browser.Evaluate($"{Find(selector)}.scrollIntoView({{ block: 'nearest' }})");
        var box = await browser.Evaluate($"{Find(selector)}.getBoundingClientRect().toJSON()");
        await browser.Mouse(
            type,
            (double)box["left"] + (across * (double)box["width"]),
            (double)box["bottom"] - (up * (double)box["height"]));
    }
}
