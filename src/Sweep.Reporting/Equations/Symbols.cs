using Sweep.Reporting.Pages;

namespace Sweep.Reporting.Equations;

/// <summary>
/// Typesets a name as a paper would print it: <c>beta0</c> as β₀, and <c>mu_h</c> as μ with a subscript.
/// </summary>
internal static class Symbols
{
    /// <summary>In the order of Unicode, which has a final sigma after rho.</summary>
    private static readonly string[] Greek =
    [
        "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu",
        "xi", "omicron", "pi", "rho", "-", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
    ];

    /// <summary>Capitals such as Alpha, which would pass for Latin ones.</summary>
    private const string LookAlikes = "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ";

    public static Html Of(string name)
    {
        var (stem, subscript) = Split(name);
        var letter = Letter(stem);
        var symbol = Html.Element(letter is [>= 'Α' and <= 'Ω'] ? "mi mathvariant=\"normal\"" : "mi", letter);
        var isNumber = subscript.All(char.IsAsciiDigit);
        return subscript == ""
            ? symbol
            : Html.Element("msub", symbol, Html.Element(isNumber ? "mn" : "mi", Letter(subscript)));
    }

    /// <summary>Whether it prints as one letter, which can stand beside another with no sign between them.</summary>
    public static bool IsLetter(string name) => Letter(Split(name).Stem).Length == 1;

    private static (string Stem, string Subscript) Split(string name)
    {
        if (name.IndexOf('_') is > 0 and var mark && mark < name.Length - 1)
        {
            return (name[..mark], name[(mark + 1)..].Replace('_', ','));
        }

        var stem = name.TrimEnd("0123456789".ToCharArray());
        return (stem, name[stem.Length..]);
    }

    private static string Letter(string word)
    {
        var index = word == "" ? -1 : Array.IndexOf(Greek, char.ToLowerInvariant(word[0]) + word[1..]);
        if (index < 0)
        {
            return word;
        }

        var letter = (char)((char.IsUpper(word[0]) ? 'Α' : 'α') + index);
        return LookAlikes.Contains(letter) ? word : letter.ToString();
    }
}
