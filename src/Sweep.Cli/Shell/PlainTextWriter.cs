using System.Buffers;
using System.Globalization;
using System.Text;

namespace Sweep.Cli.Shell;

/// <summary>
/// Writes control characters, and those that reorder a line, as escapes such as <c>\u001B</c>, which JSON also reads.
/// </summary>
internal sealed class PlainTextWriter : TextWriter
{
    private static readonly SearchValues<char> Acting = SearchValues.Create(
        [.. Enumerable.Range(0, 0xA0).Select(c => (char)c).Where(c => char.IsControl(c) && c is not ('\n' or '\t')),
        .. "\u202A\u202B\u202C\u202D\u202E\u2066\u2067\u2068\u2069"]);

    private readonly TextWriter inner;

    public PlainTextWriter(TextWriter inner)
        : base(CultureInfo.InvariantCulture)
    {
        this.inner = inner;
        NewLine = "\n";
    }

    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Write([value]);

    public override void Write(string? value) => Write(value.AsSpan());

    public override void Write(char[] buffer, int index, int count) => Write(buffer.AsSpan(index, count));

    // One write, so that the lines of two threads do not mix.
    public override void WriteLine(string? value) => Write(value + "\n");

    public override void Write(ReadOnlySpan<char> buffer)
    {
        while (buffer.IndexOfAny(Acting) is >= 0 and var found)
        {
            inner.Write(buffer[..found]);
            if (buffer[found..] is not ['\r', '\n', ..])
            {
                inner.Write(string.Create(CultureInfo.InvariantCulture, $"\\u{(int)buffer[found]:X4}"));
            }

            buffer = buffer[(found + 1)..];
        }

        inner.Write(buffer);
    }

    public override void Flush() => inner.Flush();
}
