using Sweep.Models;
using Sweep.Models.Text;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Sweep.Studies.Toml;

/// <summary>Reads TOML into tables whose every key and value knows its place.</summary>
internal sealed class TomlReader(TypedToml text)
{
    /// <summary>No study needs more, and Tomlyn parses by recursion.</summary>
    public const int MaxNesting = 8;

    private readonly HashSet<TomlTable> declared = [];

    public static TomlTable Read(SourceText source)
    {
        var text = new TypedToml(source);
        var document = Parse(text);
        var reader = new TomlReader(text);
        var root = new TomlTable("the study", source.At(0));
        reader.AddAll(root, document.KeyValues);
        Faults.Check(document.Tables, section => reader.AddAll(reader.Declare(root, section), section.Items));
        return root;
    }

    public static InputException TooDeep(Place place) =>
        place.Error(
            $"this nests deeper than the limit of {Spelling.Count(MaxNesting)} levels",
            "check that every bracket above is closed");

    private static DocumentSyntax Parse(TypedToml text)
    {
        try
        {
            // Repeated keys are left to us, since we can say where the first one is.
            var document = SyntaxParser.Parse(text.Text, "", validate: false);
            return document.Diagnostics.MinBy(diagnostic => diagnostic.Span.Offset) is { } first
                ? throw TomlAdvice.Explain(text.At(first.Span.Offset), first.Message)
                : document;
        }
        catch (TomlException fault)
        {
            // Tomlyn throws only at its own limit of depth, which unmatched brackets reach as it recovers from them.
            throw TooDeep(text.At(fault.Span?.Offset ?? 0));
        }
    }

    private TomlTable Declare(TomlTable root, TableSyntaxBase section)
    {
        var path = PathOf(section.Name!);
        var name = string.Join('.', path.Select(part => part.Key));
        var place = path[^1].Place;
        if (section is TableArraySyntax)
        {
            throw place.Error("a study has no sections in double brackets", $"write [{name}]");
        }

        var table = path.Aggregate(root, Descend);
        return declared.Add(table) ? table : throw place.Error($"the section [{name}] appears twice", "join the two");
    }

    private void AddAll(TomlTable table, IEnumerable<KeyValueSyntax> pairs) => Faults.Check(pairs, pair =>
    {
        var path = PathOf(pair.Key!);
        path[..^1].Aggregate(table, Descend).Add(Convert(path[^1].Key, path[^1].Place, pair.Value!));
    });

    private static TomlTable Descend(TomlTable parent, (string Key, Place Place) part)
    {
        if (parent[part.Key]?.Content is TomlTable existing)
        {
            return existing;
        }

        var table = new TomlTable($"[{part.Key}]", part.Place);
        parent.Add(new TomlValue(part.Key, part.Place, part.Place, table));
        return table;
    }

    private static string NameOf(SyntaxNode? key) =>
        (key as BareKeySyntax)?.Key?.Text ?? (key as StringValueSyntax)?.Value ?? "";

    private List<(string Key, Place Place)> PathOf(KeySyntax key)
    {
        List<(string Key, Place Place)> path = [.. key.DotKeys.Select(part => part.Key).Prepend(key.Key)
            .Select(part => (NameOf(part), text.At(part!.Span.Offset)))];
        return path.Count <= MaxNesting ? path : throw TooDeep(path[MaxNesting].Place);
    }

    private TomlValue Convert(string key, Place keyPlace, ValueSyntax value)
    {
        var place =
            text.At(value.Span.Offset + (value is StringValueSyntax ? OpeningQuoteLength(value.Span.Offset) : 0));
        return new TomlValue(key, keyPlace, place, value switch
        {
            IntegerValueSyntax whole => whole.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax flag => flag.Value,
            StringValueSyntax quoted => quoted.Value ?? "",
            ArraySyntax list => list.Items.Select(item => Convert(key, keyPlace, item.Value!)).ToList(),
            InlineTableSyntax inline => Convert(new TomlTable(Spelling.Quote(key), place), inline),
            DateTimeValueSyntax date when date.Value.Kind != TomlDateTimeKind.LocalTime => date.Value.DateTime.DateTime,
            _ => null,
        });
    }

    private TomlTable Convert(TomlTable table, InlineTableSyntax inline)
    {
        AddAll(table, inline.Items.Select(item => item.KeyValue!));
        declared.Add(table);
        return table;
    }

    private int OpeningQuoteLength(int offset) => text.Text.AsSpan(offset) switch
    {
        ['"', '"', '"', '\n', ..] or ['\'', '\'', '\'', '\n', ..] => 4,
        ['"', '"', '"', ..] or ['\'', '\'', '\'', ..] => 3,
        _ => 1,
    };
}
