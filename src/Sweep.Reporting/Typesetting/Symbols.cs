namespace Sweep.Reporting.Typesetting;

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

    /// <param name="name">A name without brackets.</param>
    /// <param name="indices">Further subscripts, which follow the name's own.</param>
    public static MathNode Of(string name, params IEnumerable<MathNode> indices)
    {
        var (stem, own) = Split(name);
        List<MathNode> scripts = [.. own.Split('_', StringSplitOptions.RemoveEmptyEntries).Select(Script), .. indices];
        var symbol = new Identifier(Letter(stem));
        return scripts.Count == 0 ? symbol : new Subscript(symbol, Row.Separated(scripts));
    }

    /// <summary>A name as results give it, which may be that of an element, such as <c>N[75+]</c>.</summary>
    public static MathNode OfInput(string name) =>
        name.Split('[', 2) is [var bare, [.. var labels, ']']] ? Of(bare, new Prose(labels)) : Of(name);

    /// <summary>The name of a Greek letter, such as "beta" or "Gamma"; null for any other character.</summary>
    public static string? NameOf(char letter) => letter switch
    {
        >= 'α' and <= 'ω' and not 'ς' => Greek[letter - 'α'],
        >= 'Α' and <= 'Ω' and not '\u03A2' => char.ToUpperInvariant(Greek[letter - 'Α'][0]) + Greek[letter - 'Α'][1..],
        _ => null,
    };

    /// <summary>Whether it prints as one letter, which can stand beside another with no sign between them.</summary>
    public static bool IsLetter(string name) => Letter(Split(name).Stem).Length == 1;

    private static MathNode Script(string part) =>
        part.All(char.IsAsciiDigit) ? new Numeral(part) : new Identifier(Letter(part));

    private static (string Stem, string Subscript) Split(string name)
    {
        if (name.IndexOf('_') is > 0 and var mark && mark < name.Length - 1)
        {
            var (head, digits) = Split(name[..mark]);
            return (head, digits + name[mark..]);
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
