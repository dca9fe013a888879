using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Sweep.Cli.Tests;

/// <summary>A real <c>sweep</c> process. Disposing of it kills it.</summary>
internal sealed class SweepProcess : IDisposable
{
    /// <summary>Only a hang takes this long, however loaded the machine is.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly StringBuilder output = new();
    private readonly StringBuilder error = new();
    private readonly Process process;

    public SweepProcess(
        IEnumerable<string> arguments, string folder = "", params (string Name, string Value)[] environment)
        : this([], arguments, folder, environment)
    {
    }

    private SweepProcess(string[] shell, IEnumerable<string> arguments, string folder, (string, string)[] environment)
    {
        // A shell that starts the tests in the background has them ignore SIGINT, and a child would inherit that.
        string[] launcher = OperatingSystem.IsLinux() ? ["env", "--default-signal", .. shell, "dotnet"] : ["dotnet"];
        var start = new ProcessStartInfo(launcher[0], [.. launcher[1..], Assembly, .. arguments])
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(error, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public static string Assembly { get; } = Path.Combine(AppContext.BaseDirectory, "sweep.dll");

    public bool HasExited => process.HasExited;

    /// <summary>What it has printed so far.</summary>
    public string Out => Read(output);

    public string Error => Read(error);

    /// <summary>Starts it through a line of shell in which <c>"$@"</c> is the command.</summary>
    public static SweepProcess InShell(string line, params string[] arguments) =>
        new(["sh", "-c", line, "sh"], arguments, "", []);

    public static CliResult Run(
        IEnumerable<string> arguments, string folder = "", params (string Name, string Value)[] environment)
    {
        using var sweep = new SweepProcess(arguments, folder, environment);
        return sweep.WaitForExit();
    }

    public CliResult WaitForExit()
    {
        Assert.True(process.WaitForExit(Patience), $"sweep did not end.\n{Error}\n{Out}");

        // Only the wait without a limit also waits for the last lines.
        process.WaitForExit();
        return new CliResult(process.ExitCode, Out, Error);
    }

    /// <summary>Waits until it prints a text on either stream.</summary>
    public void WaitFor(string text) =>
        WaitUntil(() => (Out + Error).Contains(text, StringComparison.Ordinal), $"'{text}' was printed");

    /// <summary>Waits for a condition, and fails if the process ends first.</summary>
    public void WaitUntil(Func<bool> condition, string description, int pauseMilliseconds = 20)
    {
        var waited = Stopwatch.StartNew();
        while (!condition())
        {
            if (process.HasExited)
            {
                process.WaitForExit();
                Assert.True(condition(), $"sweep ended before {description}.\n{Error}\n{Out}");
                return;
            }

            Assert.True(waited.Elapsed < Patience, $"Gave up waiting until {description}.\n{Error}\n{Out}");
            Thread.Sleep(pauseMilliseconds);
        }
    }

    /// <summary>Sends a signal by its name, such as INT, TERM, KILL, STOP or CONT.</summary>
    public void Signal(string name)
    {
        // The id of a process that has ended may be another's by now.
        if (HasExited)
        {
            return;
        }

        using var kill = Process.Start(
            "sh", ["-c", $"kill -s {name} {process.Id.ToString(CultureInfo.InvariantCulture)}"]);
        kill.WaitForExit();
    }

    /// <summary>The processor time of its threads of this name, on Linux.</summary>
    public TimeSpan ProcessorTimeOf(string thread) =>
        TimeSpan.FromMilliseconds(
            10 * Directory.GetDirectories($"/proc/{process.Id}/task").Sum(task => UserTicks(task, thread)));

    /// <summary>Ends it as <c>kill -9</c> does, and waits until it is gone.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static long UserTicks(string task, string name)
    {
        try
        {
            // "ID (NAME) STATE …", with the time in user mode 11 fields after the state.
            return File.ReadAllText(Path.Combine(task, "stat")).Split(
                $"({name}) ") is [_, var rest] ? long.Parse(rest.Split(' ')[11], CultureInfo.InvariantCulture) : 0;
        }
        catch (IOException)
        {
            // The thread has ended since it was listed.
            return 0;
        }
    }

    private static void Append(StringBuilder text, string line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
