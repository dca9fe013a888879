using System.Text;

namespace Sweep.Cli.Shell;

/// <summary>Standard output and standard error, on which no text from a user can act as a control sequence.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive = false)
{
    /// <summary>For results. It is buffered: flush it when someone may be waiting for a line.</summary>
    public TextWriter Out { get; } = new PlainTextWriter(output);

    /// <summary>For progress and diagnostics. Writing to it never fails.</summary>
    public TextWriter Error { get; } = new PlainTextWriter(new BestEffortWriter(error));

    /// <summary>
    /// Standard error as it is, for the control sequences of a progress bar. Never give it a user's text.
    /// </summary>
    public TextWriter RawError { get; } = new BestEffortWriter(error);

    /// <summary>Whether standard error is a terminal that can redraw a line.</summary>
    public bool IsInteractive => isInteractive;

    /// <summary>The width of the console's window, or the usual one if it has none or has closed.</summary>
    public static int Columns
    {
        get
        {
            const int Usual = 80;
            try
            {
                return Console.WindowWidth is > 0 and var width ? width : Usual;
            }
            catch (IOException)
            {
                return Usual;
            }
        }
    }

    public static Terminal OfConsole()
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
        {
            Console.OutputEncoding = utf8;
        }

        // The console's streams drop what is written to a closed pipe, so `sweep … | head` ends quietly.
        var output = TextWriter.Synchronized(new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 14));
        var error = TextWriter.Synchronized(new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true });

        // Results that a file did not take are lost, which is an error. A terminal that has closed has no reader left.
        return new Terminal(
            Console.IsOutputRedirected ? output : new BestEffortWriter(output),
            error,
            !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");
    }
}
