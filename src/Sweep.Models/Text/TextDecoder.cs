using System.Text;
using System.Text.Unicode;

namespace Sweep.Models.Text;

/// <summary>Decoded text, and whether its letters outside ASCII rest on a guess at the code page.</summary>
internal readonly record struct DecodedText(string Text, bool IsGuess);

/// <summary>The one place where bytes become text.</summary>
internal static class TextDecoder
{
    private const string Declaration = "# encoding:";
    private const int WesternCodePage = 1252;

    private static EncodingProvider CodePages => CodePagesEncodingProvider.Instance;

    /// <summary>Decodes a model or a study, whose first line may name its code page.</summary>
    public static SourceText DecodeSource(string file, ReadOnlySpan<byte> bytes)
    {
        var decoded = Decode(file, bytes, declared: null);
        var source = new SourceText(file, decoded.Text);
        var firstLine = source.Text.Split('\n', 2)[0];
        if (!decoded.IsGuess || !DeclaresEncoding(firstLine))
        {
            return source;
        }

        var declared = Named(firstLine[Declaration.Length..].Trim(), source.At(Declaration.Length));
        return new SourceText(file, Decode(file, bytes, declared).Text);
    }

    /// <summary>Decodes by the byte-order mark, or as UTF-16 or UTF-8 if it is that, or else by a code page.</summary>
    public static DecodedText Decode(string file, ReadOnlySpan<byte> bytes, Encoding? declared)
    {
        var known = Marked(bytes) ?? UnmarkedUtf16(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : declared);
        var text = known?.GetString(bytes) ?? Guess(bytes);

        // DOS programs end a file with Ctrl-Z, and some others pad it with zeros.
        text = text.TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        return text.Contains('\0') || text.AsSpan().StartsWith("%PDF-") || text.AsSpan().StartsWith(@"{\rtf")
            ? throw Place.Whole(file, "this is not a plain text file", "save it as plain text, in UTF-8")
            : new DecodedText(WithoutCodeFence(text), IsGuess: known is null);
    }

    public static bool DeclaresEncoding(string line) =>
        line.StartsWith(Declaration, StringComparison.OrdinalIgnoreCase);

    public static Encoding Named(string name, Place place) =>
        CodePages.GetEncoding(name) ?? name.ToLowerInvariant() switch
        {
            "utf-8" or "utf8" => Encoding.UTF8,
            "utf-16" or "utf-16le" => Encoding.Unicode,
            "utf-16be" => Encoding.BigEndianUnicode,
            "latin1" or "latin-1" or "iso-8859-1" => Encoding.Latin1,
            ['c', 'p', .. var number] when CodePages.GetEncoding("windows-" + number) is { } windows => windows,
            _ => throw place.Error(
                $"{Spelling.Quote(name)} is not a known encoding",
                "use a name such as windows-1252, windows-1251, macintosh or shift_jis"),
        };

    /// <summary>
    /// Keeps what is valid UTF-8, since one letter added by an older editor is enough to spoil such a file.
    /// </summary>
    private static string Guess(ReadOnlySpan<byte> bytes)
    {
        var western = CodePages.GetEncoding(WesternCodePage)!.GetString(bytes);
        var text = new char[bytes.Length];
        var read = 0;
        var written = 0;
        while (read < bytes.Length)
        {
            Utf8.ToUtf16(
                bytes[read..],
                text.AsSpan(written),
                out var validBytes,
                out var characters,
                replaceInvalidSequences: false);
            read += validBytes;
            written += characters;
            if (read < bytes.Length)
            {
                text[written++] = western[read++];
            }
        }

        return new string(text, 0, written);
    }

    /// <summary>Empties the lines of a Markdown fence that was copied along with the text.</summary>
    private static string WithoutCodeFence(string text)
    {
        const string Fence = "```";
        var fenced = text.AsSpan().TrimEnd();
        var start = fenced.IndexOfAny('\r', '\n');
        var end = fenced.Length - Fence.Length;
        return fenced.StartsWith(Fence) && fenced.EndsWith(Fence) && start >= 0 ? text[start..end] : text;
    }

    private static Encoding? Marked(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xFF, 0xFE, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => null,
    };

    /// <summary>Our files are mostly ASCII, which UTF-16 writes with a zero in every other byte.</summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> bytes)
    {
        var pairs = Math.Min(bytes.Length / 2, 2048);
        var even = 0;
        var odd = 0;
        for (var pair = 0; pair < pairs; pair++)
        {
            even += bytes[2 * pair] == 0 ? 1 : 0;
            odd += bytes[(2 * pair) + 1] == 0 ? 1 : 0;
        }

        return Math.Abs(odd - even) * 3 <= pairs ? null : odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }
}
