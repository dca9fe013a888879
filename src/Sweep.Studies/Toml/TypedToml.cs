using System.Text;
using Sweep.Models.Text;

namespace Sweep.Studies.Toml;

/// <summary>
/// A TOML text as a keyboard would have typed it: a word processor's quotes, spaces and dashes are undone outside
/// strings. The same pass limits nesting, before a recursive parser sees the text.
/// </summary>
internal sealed class TypedToml
{
    private readonly StringBuilder typed = new();
    private readonly List<int> origins = [];
    private readonly SourceText source;
    private int position;
    private int depth;

    public TypedToml(SourceText source)
    {
        this.source = source;
        while (position < source.Text.Length)
        {
            CopyNext();
        }

        origins.Add(source.Text.Length);
        Text = typed.ToString();
    }

    public string Text { get; }

    /// <summary>The place in the file of an offset into <see cref="Text"/>.</summary>
    public Place At(int offset) => source.At(origins[Math.Clamp(offset, 0, origins.Count - 1)]);

    private void CopyNext()
    {
        var text = source.Text;
        var length = char.IsSurrogatePair(text, position) ? 2 : 1;
        var plain = Typography.Fold(text.Substring(position, length));
        if (plain == "#")
        {
            // Tomlyn refuses some characters in comments, which mean nothing to us.
            position = text.IndexOf('\n', position) is >= 0 and var end ? end : text.Length;
        }
        else if (plain is "\"" or "'")
        {
            CopyString(plain[0]);
        }
        else
        {
            depth = plain switch
            {
                "[" or "{" => depth + 1,
                "]" or "}" => Math.Max(0, depth - 1),
                _ => depth,
            };
            Emit(depth <= TomlReader.MaxNesting ? plain : throw TomlReader.TooDeep(source.At(position)), length);
        }
    }

    private void CopyString(char quote)
    {
        var text = source.Text;
        var isCurly = text[position] != quote;
        var delimiter = new string(quote, text.AsSpan(position).StartsWith([quote, quote, quote]) ? 3 : 1);

        // Curly quotes close a string that they opened, or one that nothing else closes.
        bool IsDelimiter(int at) => text.AsSpan(at).StartsWith(delimiter);
        var end = (isCurly ? null : StringEnd(position + delimiter.Length, delimiter, IsDelimiter))
            ?? StringEnd(position + 1, delimiter, at => Typography.Fold(text[at].ToString()) == delimiter)
            ?? throw source.At(position).Error("this quote is never closed", $"add {delimiter} at the end of the text");

        Emit(delimiter, delimiter.Length);
        while (position < end)
        {
            Emit(text[position].ToString(), 1);
        }

        Emit(delimiter, delimiter.Length);
    }

    private int? StringEnd(int start, string delimiter, Func<int, bool> closesAt)
    {
        var text = source.Text;
        for (var at = start; at < text.Length && (text[at] != '\n' || delimiter.Length == 3); at++)
        {
            if (closesAt(at) && !(delimiter.Length == 3 && closesAt(at + 1)))
            {
                return at;
            }

            at += text[at] == '\\' && delimiter[0] == '"' ? 1 : 0;
        }

        return null;
    }

    private void Emit(string plain, int consumed)
    {
        typed.Append(plain);
        origins.AddRange(Enumerable.Repeat(position, plain.Length));
        position += consumed;
    }
}
