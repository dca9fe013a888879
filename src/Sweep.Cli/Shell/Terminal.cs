using System.Text;

namespace Sweep.Cli.Shell;

/// <summary>Standard output and standard error, on which no text from a user can act as a control sequence.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive = false)
{
    /// <summary>For results. It is buffered: flush it when someone may be waiting for a line.</summary>
    public TextWriter Out { get; } = new PlainTextWriter(output);

    /// <summary>For progress and diagnostics.</summary>
    public TextWriter Error { get; } = new PlainTextWriter(error);

    /// <summary>Standard error as it is, for the control sequences of a progress bar. Never give it a user's text.</summary>
    public TextWriter RawError => error;

    /// <summary>Whether standard error is a terminal that can redraw a line.</summary>
    public bool IsInteractive => isInteractive;

    public static Terminal OfConsole()
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
        {
            Console.OutputEncoding = utf8;
        }

        // The console's streams drop what is written to a closed pipe, so `sweep … | head` ends quietly.
        return new Terminal(
            TextWriter.Synchronized(new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 14) { NewLine = "\n" }),
            TextWriter.Synchronized(new StreamWriter(Console.OpenStandardError(), utf8) { NewLine = "\n", AutoFlush = true }),
            !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");
    }
}
