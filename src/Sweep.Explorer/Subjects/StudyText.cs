using System.Globalization;
using System.Text;
using Sweep.Studies.Toml;

namespace Sweep.Explorer.Subjects;

/// <summary>Writes a study in TOML. The map and its download both come from such a text.</summary>
internal sealed class StudyText
{
    private readonly StringBuilder text = new();

    public StudyText Comment(string comment)
    {
        foreach (var line in comment.Split('\n'))
        {
            text.Append("# ").Append(string.Concat(line.Select(c => char.IsControl(c) ? ' ' : c))).Append('\n');
        }

        return this;
    }

    /// <summary>Writes nothing for a value that is null.</summary>
    public StudyText Key(string key, object? value)
    {
        if (value is not null)
        {
            text.Append(Pair((key, value))).Append('\n');
        }

        return this;
    }

    /// <summary>Writes nothing for a section without entries.</summary>
    public StudyText Section(string name, IEnumerable<(string Key, object? Value)> entries)
    {
        if (entries.ToList() is [_, ..] all)
        {
            text.Append("\n[").Append(name).Append("]\n");
            all.ForEach(entry => Key(entry.Key, entry.Value));
        }

        return this;
    }

    /// <summary>The entries of a section that was read, for writing it again.</summary>
    public static IEnumerable<(string Key, object? Value)> EntriesOf(TomlValue? section) =>
        (section?.Table().Values ?? []).Select(entry => (entry.Key, entry.Content));

    public byte[] ToBytes() => Encoding.UTF8.GetBytes(text.ToString());

    private static string Pair((string Key, object? Value) entry)
    {
        var isBare = entry.Key != "" && entry.Key.All(c => char.IsAsciiLetterOrDigit(c) || c == '_');
        return $"{(isBare ? entry.Key : Quoted(entry.Key))} = {Of(entry.Value)}";
    }

    private static string Of(object? value) => value switch
    {
        string words => Quoted(words),
        bool flag => flag ? "true" : "false",
        double number => Number(number),
        int or long => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        DateTime date => date.ToString(
            date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFF",
            CultureInfo.InvariantCulture),
        TomlValue entry => Of(entry.Content),
        TomlTable table => Of(table.Values.Select(entry => (entry.Key, entry.Content))),
        IEnumerable<(string, object?)> entries => $"{{ {string.Join(", ", entries.Select(Pair))} }}",
        System.Collections.IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Of))}]",
        _ => throw new ArgumentException($"TOML has no {value}.", nameof(value)),
    };

    private static string Number(double value) => value.ToString("R", CultureInfo.InvariantCulture)
        .Replace("E+", "e", StringComparison.Ordinal)
        .Replace('E', 'e');

    // Escaping all but ASCII's and other scripts' letters keeps curly quotes from being read as the text's end.
    private static string Quoted(string words) => "\"" + string.Concat(words.EnumerateRunes().Select(rune => rune switch
    {
        { Value: '"' or '\\' } => $"\\{rune}",
        { Value: >= ' ' and <= '~' } => rune.ToString(),
        _ when Rune.IsLetterOrDigit(rune) => rune.ToString(),
        _ => $"\\U{rune.Value:X8}",
    })) + "\"";
}
