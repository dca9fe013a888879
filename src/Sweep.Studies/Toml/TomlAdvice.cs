using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Studies.Toml;

/// <summary>Explains a syntax error to someone who has not met TOML, where it is one of the usual slips.</summary>
internal static class TomlAdvice
{
    public static InputException Explain(Place place, string complaint)
    {
        var line = Typography.Fold(place.Diagnose("").SourceLine).Split('#')[0];
        var (key, value) = line.Split('=', 2, StringSplitOptions.TrimEntries) is [var left, var right]
            ? (left, right)
            : (line.Trim(), null);
        var (message, suggestion) = (key, value) switch
        {
            (['[', ..] or [], _) => default,
            (['d', _, .., '/', 'd', 't'] or [.., not '\'', _, '\''] or [_, '\''], not null) when key[0] != '\'' =>
                ("this is an equation, which belongs in a model file",
                    "a study names its model, as in model = \"my.model\""),
            (_, null) when key.Contains(':') => ("this line has no '='", "write key = value"),
            (_, null) when key.All(char.IsAsciiLetterOrDigit) => ("this line has no '='", $"write {key} = …"),
            (_, null) => default,
            ([not ('"' or '\''), ..], _) when !key.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-' or '.') =>
                ("a key with brackets, spaces or letters such as β needs quotes", $"write \"{key}\" = …"),
            _ => AboutValue(value),
        };
        return message is null
            ? place.Error("this is not valid TOML: " + Shortened(complaint))
            : place.Error(message, suggestion);
    }

    private static (string Message, string Suggestion) AboutValue(string value) => value switch
    {
        "" => ("the value is missing", "write it after the '=', on the same line"),
        ['"', ..] when value.Contains('\\') => ("a backslash in double quotes is an escape", "write a path with '/'"),
        ['"', ..] when value.Count('"') > 2 =>
            ("double quotes cannot be inside double quotes",
                "use single quotes inside, as in \"mape(I, 'new cases')\""),
        ['"' or '\'', ..] => default,
        _ when value.Split([' ', ',', '[', ']', '{', '}', '=', '-']).Any(
            word => word is ['.', >= '0' and <= '9', ..] or [>= '0' and <= '9', .., '.'] or [>= '0' and <= '9', '.']) =>
            ("a number needs a digit on each side of its point", "write 0.5 or 5.0"),
        ['[' or '{', ..] when value.Contains('/') => ("a formula needs quotes", "write \"1/28\""),
        ['{', ..] when value.Split([' ', ',', '}', '=']).Any(word => word is "log" or "linear") =>
            ("text needs quotes", "write scale = \"log\""),
        ['[' or '{', ..] => default,
        _ when value.Contains(',') && value.All(c => char.IsAsciiDigit(c) || c is ',' or '.' or '-' or ' ') =>
            ("a number cannot hold a comma", "write 0.5 or 12000, and a list in square brackets"),
        [>= '0' and <= '9', ..] when value.Contains(':') || value.Contains("..", StringComparison.Ordinal)
            || value.Contains(" to ", StringComparison.Ordinal) =>
            ("this is not how a range is written", "write { from = 0, to = 1, points = 101 }"),
        "True" or "TRUE" or "False" or "FALSE" or "yes" or "no" => ("this is not a TOML value", "write true or false"),
        _ => ("text and formulas need quotes", $"write \"{(value.Length > 60 ? "…" : value)}\""),
    };

    private static string Shortened(string complaint) =>
        (complaint.Length > 200 ? complaint[..200] + "…" : complaint).ReplaceLineEndings(" ");
}
