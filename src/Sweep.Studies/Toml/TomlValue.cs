using Sweep.Models;
using Sweep.Models.Binding;
using Sweep.Models.Text;

namespace Sweep.Studies.Toml;

/// <summary>A value of a TOML file with its key. Asking for it as the wrong type is an error at its place.</summary>
/// <param name="Key">Its key, or that of the list that holds it.</param>
/// <param name="KeyPlace">Where the key stands.</param>
/// <param name="Place">Where the value stands; for text, its first character within the quotes.</param>
/// <param name="Content">A long, double, bool, string, DateTime, list of values or <see cref="TomlTable"/>.</param>
internal sealed record TomlValue(string Key, Place KeyPlace, Place Place, object? Content)
{
    public string Text(string example) =>
        Content as string ?? throw Expected("text in quotes", $"{Key} = \"{example}\"");

    public bool Flag() => Content as bool? ?? throw Expected("true or false", $"{Key} = true");

    public TomlTable Table() => Content as TomlTable ?? throw Expected("a section", $"[{Key}] on a line of its own");

    /// <summary>A finite number, which may be a formula of numbers in quotes.</summary>
    public double Number() => Content switch
    {
        long whole => whole,
        double number => double.IsFinite(number)
            ? number + 0
            : throw Place.Error($"{Spelling.Quote(Key)} must be a finite number"),
        string formula => Constants.Parse(formula, Place),
        _ => throw Expected("a number", "0.5 or \"1/28\""),
    };

    public double PositiveNumber() => Number() is > 0 and var number
        ? number
        : throw Place.Error($"{Spelling.Quote(Key)} must be above 0");

    public long WholeNumber(long min, long max)
    {
        var number = Number();
        var whole = Content as long? ?? (long)number;
        var problem = whole switch
        {
            _ when !double.IsInteger(number) => "must be a whole number",
            _ when whole < min => $"must be at least {Spelling.Count(min)}",
            _ when whole > max || number > max => $"is above the limit of {Spelling.Count(max)}",
            _ => null,
        };
        return problem is null ? whole : throw Place.Error($"{Spelling.Quote(Key)} {problem}");
    }

    /// <summary>The meaning of one of a few words, in any case.</summary>
    public T Choice<T>(params (string Word, T Meaning)[] choices)
    {
        var word = Typography.Fold(Text(choices[0].Word)).Trim();
        var words = Array.ConvertAll(choices, choice => choice.Word);
        var index = Array.FindIndex(words, known => known.Equals(word, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? choices[index].Meaning
            : throw Place.Error(
                $"{Key} cannot be {Spelling.Quote(word)}",
                Spelling.Suggest(word, words, "it is one of " + Spelling.List(words.Select(Spelling.Quote))));
    }

    public InputException Expected(string what, string example) =>
        Place.Error($"{Spelling.Quote(Key)} must be {what}", "for example, " + example);
}
