using System.Diagnostics;
using System.Text.Json;
using Sweep.Reporting.Tests.Browsing;

namespace Sweep.Benchmarks.Sections;

/// <summary>
/// The explorer's page in Chromium, on the same cores as the tool. Each time runs from the key that moves a slider to
/// the end of the frame that shows the picture.
/// </summary>
internal static class ExplorerSection
{
    private const int Moves = 15;

    private const string IsDone = "document.getElementById('map')?.ariaBusy === 'false'";

    /// <summary>Makes <c>timing</c> a promise of the next move's times, and of what the finished map says.</summary>
    private const string Stopwatch = """
        globalThis.timing = new Promise(resolve => {
          const map = document.getElementById('map');
          const shown = () => new Promise(done =>
            requestAnimationFrame(() => setTimeout(() => done(performance.now() - start))));
          let start, first, firstCells;
          addEventListener('keydown', event => { start = event.timeStamp; }, { once: true, capture: true });
          const observer = new MutationObserver(changes => {
            if (!first && changes.some(change => change.attributeName === 'data-cells')) {
              first = shown();
              firstCells = +map.dataset.cells;
            }
            if (first && map.ariaBusy === 'false') {
              observer.disconnect();
              const { cells, compiled, jitted } = map.dataset;
              Promise.all([first, shown()]).then(([first, whole]) =>
                resolve({ first, whole, firstCells, cells: +cells, compiled: +compiled, jitted: +jitted }));
            }
          });
          observer.observe(map, { attributeFilter: ['data-cells', 'aria-busy'] });
        });
        document.querySelector('[data-input=beta0] [type=range]').focus();
        """;

    public static void Run(Bench bench)
    {
        string[] arguments = ["explore", Repository.Example("eta-zeta.toml"), "--no-open"];
        using var sweep = Process.Start(new ProcessStartInfo(bench.Tool, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        });
        try
        {
            Measure(sweep).GetAwaiter().GetResult();
        }
        finally
        {
            sweep.Kill();
        }
    }

    private static async Task Measure(Process sweep)
    {
        using var browser = new Browser();
        await browser.Open(await sweep.StandardOutput.ReadLineAsync());
        await browser.WaitUntil(IsDone);
        var recompiled = 0.0;
        var jitted = 0.0;
        foreach (var output in new[] { "R0", "beds", "deaths", "misfit" })
        {
            await browser.Evaluate($"output.value = '{output}'; output.dispatchEvent(new Event('change'))");
            await browser.WaitUntil(IsDone);
            var compiled = (double)await browser.Evaluate("+document.getElementById('map').dataset.compiled");
            var cpu = CpuMilliseconds(sweep);
            var moves = new List<Dictionary<string, double>>();
            for (var move = 0; move < Moves; move++)
            {
                await browser.Evaluate(Stopwatch);
                await browser.Press("ArrowRight", 39);
                moves.Add((await browser.Evaluate("timing")).Deserialize<Dictionary<string, double>>());
            }

            double Median(string key) => moves.Select(move => move[key]).Order().ElementAt(Moves / 2);
            void Show(string what, string key) =>
                Bench.Show($"{output}: {what}", Median(key), $"ms (slowest {moves.Max(move => move[key]):F0})");
            Show($"first picture, {Median("firstCells"):N0} cells", "first");
            Show($"whole map, {Median("cells"):N0} cells", "whole");
            Bench.Show($"{output}: the tool's CPU for a move", (CpuMilliseconds(sweep) - cpu) / Moves, "ms");
            recompiled += moves[^1]["compiled"] - compiled;
            jitted += moves.Sum(move => move["jitted"]);
        }

        Bench.Show("programs compiled during the moves", recompiled, "");
        Bench.Show("methods that the JIT compiled for the computing threads", jitted, "");
    }

    private static double CpuMilliseconds(Process process)
    {
        process.Refresh();
        return process.TotalProcessorTime.TotalMilliseconds;
    }
}
