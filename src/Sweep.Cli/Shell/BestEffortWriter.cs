using System.Text;

namespace Sweep.Cli.Shell;

/// <summary>
/// Drops what cannot be written, so that a closed terminal or a full disk does not end the work reported on.
/// </summary>
internal sealed class BestEffortWriter(TextWriter inner) : TextWriter(inner.FormatProvider)
{
    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(ReadOnlySpan<char> buffer) => Write(buffer.ToString());

    public override void Write(string? value) => Try(() => inner.Write(value));

    public override void Flush() => Try(inner.Flush);

    private static void Try(Action write)
    {
        try
        {
            write();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // .NET reports a closed descriptor as the second of these, and a file at its size limit as the third.
        }
    }
}
