using System.Globalization;
using Sweep.Cli.Shell;
using Sweep.Models.Text;
using Sweep.Studies.Jobs;

namespace Sweep.Cli.Runs;

/// <summary>
/// A run's progress on standard error: a bar that is redrawn on a terminal, and plain lines elsewhere.
/// </summary>
internal sealed class ProgressDisplay(Terminal terminal, TimeProvider time) : IDisposable
{
    private const double RateSeconds = 20;
    private const int MinBarLength = 5;
    private const int MaxBarLength = 24;

    private readonly Lock gate = new();
    private readonly long start = time.GetTimestamp();
    private readonly Queue<(double Seconds, long Done)> recent = [];
    private double lineDue = 1;
    private string? stage;
    private int drawn;

    public double Seconds => time.GetElapsedTime(start).TotalSeconds;

    public bool HasStarted => recent.Count > 0;

    public static string Duration(double seconds) => seconds switch
    {
        < 9.95 => string.Create(CultureInfo.InvariantCulture, $"{seconds:0.0} s"),
        < 100 => string.Create(CultureInfo.InvariantCulture, $"{seconds:0} s"),
        < 6000 => string.Create(CultureInfo.InvariantCulture, $"{seconds / 60:0} min"),
        < 172_800 => string.Create(CultureInfo.InvariantCulture, $"{seconds / 3600:0.0} h"),
        _ => string.Create(CultureInfo.InvariantCulture, $"{seconds / 86_400:N0} days"),
    };

    public void Show(Headway progress)
    {
        lock (gate)
        {
            var now = Seconds;
            if (!HasStarted && progress.Done > 0)
            {
                WriteLine($"resuming after {Counts(progress)}");
            }

            if (progress.Stage != stage)
            {
                stage = progress.Stage;
                recent.Clear();
            }

            recent.Enqueue((now, progress.Done));
            if (terminal.IsInteractive)
            {
                Draw(progress, Describe(progress, now));
            }
            else if (now >= lineDue || progress.Done == progress.Total)
            {
                // A log gets a line a second at first, and one a minute in the end.
                lineDue = now + Math.Clamp(now / 10, 1, 60);
                terminal.Error.WriteLine(Describe(progress, now));
            }

            // The rate is a recent one, since nodes come and go. With slow tasks it reaches back to the last that came.
            while (recent.Count > 2
                && now - recent.Peek().Seconds > RateSeconds
                && recent.ElementAt(1).Done < progress.Done)
            {
                recent.Dequeue();
            }
        }
    }

    /// <summary>Prints a line above the bar.</summary>
    public void WriteLine(string line)
    {
        lock (gate)
        {
            Erase();
            terminal.Error.WriteLine(line);
        }
    }

    public void Notice(string line) => WriteLine("sweep: " + line);

    /// <summary>Takes the bar off the screen.</summary>
    public void Erase()
    {
        lock (gate)
        {
            if (drawn > 0)
            {
                terminal.RawError.Write($"\r{new string(' ', drawn)}\r");
                drawn = 0;
            }
        }
    }

    public void Dispose() => Erase();

    private static double Share(Headway progress) => progress.Total > 0 ? (double)progress.Done / progress.Total : 1;

    private static string Counts(Headway progress) =>
        $"{Spelling.Count(progress.Done)} of {Spelling.Count(progress.Total)} {progress.Units}";

    private string Describe(Headway progress, double now)
    {
        var (since, before) = recent.Peek();
        var rate = (progress.Done - before) / (now - since);
        var percent = Spelling.Count(Math.Floor(100 * Share(progress)));
        var text = $"{(stage is null ? "" : stage + ": ")}{percent}% {Counts(progress)}";
        if (rate > 0 && double.IsFinite(rate))
        {
            text += $", {(rate < 10 ? rate.ToString("0.###", CultureInfo.InvariantCulture) : Spelling.Count(rate))}/s";
            if (progress.Done < progress.Total)
            {
                text += $", {Duration((progress.Total - progress.Done) / rate)} left";
            }
        }

        return progress.Failed > 0 ? $"{text}, {Spelling.Count(progress.Failed)} failed" : text;
    }

    // A line that wraps cannot be redrawn, so the bar gives way to the text and the text to the edge.
    private void Draw(Headway progress, string text)
    {
        var columns = Terminal.Columns - 1;
        var length = Math.Min(MaxBarLength, columns - text.Length - 1);
        var filled = (int)(length * Share(progress));
        var line = length < MinBarLength
            ? text[..Math.Min(text.Length, columns)]
            : $"{new string('█', filled)}{new string('░', length - filled)} {text}";
        terminal.RawError.Write("\r" + line.PadRight(drawn));
        drawn = line.Length;
    }
}
