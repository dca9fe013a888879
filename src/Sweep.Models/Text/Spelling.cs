using System.Globalization;

namespace Sweep.Models.Text;

/// <summary>The wording that messages share: near misses, lists, numbers and quoted text.</summary>
internal static class Spelling
{
    private const int MaxQuoteLength = 60;
    private const int MaxListed = 12;
    private const string GreekLetters = "αβγδεζηθικλμνξοπρςστυφχψω";

    private static readonly string[] GreekNames =
        ("alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau "
        + "upsilon phi chi psi omega").Split(' ');

    /// <summary>"did you mean …?" if a candidate is near, or else <paramref name="otherwise"/>.</summary>
    public static string Suggest(string typed, IEnumerable<string> candidates, string otherwise = "") =>
        Nearest(typed, candidates) is { } nearest ? $"did you mean {Quote(nearest)}?" : otherwise;

    public static string? Nearest(string typed, IEnumerable<string> candidates)
    {
        if (typed.Length > ModelLimits.NameLength)
        {
            return null;
        }

        var plain = Plain(typed);
        var allowed = Math.Min(plain.Length - 1, Math.Clamp(plain.Length / 3, 1, 3));
        return candidates
            .Select(name => (Name: name, Distance: Distance(plain, Plain(name), allowed)))
            .Where(candidate => candidate.Distance <= allowed)
            .OrderBy(candidate => candidate.Distance)
            .ThenBy(candidate => Distance(typed, candidate.Name, ModelLimits.NameLength))
            .Select(candidate => candidate.Name)
            .FirstOrDefault();
    }

    public static string Quote(string text) =>
        $"'{(text.Length > MaxQuoteLength ? text[..MaxQuoteLength] + "…" : text).ReplaceLineEndings(" ")}'";

    public static string List(IEnumerable<string> names)
    {
        var first = names.Take(MaxListed + 1).ToList();
        return string.Join(", ", first.Take(MaxListed)) + (first.Count > MaxListed ? ", …" : "");
    }

    public static string Number(double value) =>
        double.IsInfinity(value)
            ? (value > 0 ? "inf" : "-inf")
            : value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e');

    public static string Count(double count) =>
        count.ToString(count < 1e18 ? "N0" : "0.#e0", CultureInfo.InvariantCulture);

    /// <summary>A count and its noun, as in "1 label" and "16 labels".</summary>
    public static string Count(double count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A name with its Greek letters spelled out.</summary>
    public static string WithoutGreek(string name) => string.Concat(name
        .Select(c => c switch { 'ϵ' => 'ε', 'ϕ' => 'φ', 'ϑ' => 'θ', 'ϱ' => 'ρ', _ => c })
        .Select(c => GreekLetters.IndexOf(char.ToLowerInvariant(c)) is >= 0 and var letter
            ? (char.IsUpper(c) ? char.ToUpperInvariant(GreekNames[letter][0]) + GreekNames[letter][1..]
                : GreekNames[letter])
            : c.ToString()));

    private static string Plain(string name) =>
        WithoutGreek(string.Concat(name.ToLowerInvariant().Where(c => c is not ('_' or ' ' or '(' or ')'))));

    /// <summary>Edits from one word to another, where swapping neighbours is one edit.</summary>
    private static int Distance(ReadOnlySpan<char> a, ReadOnlySpan<char> b, int maxEdits)
    {
        var shared = a.CommonPrefixLength(b);
        a = a[shared..];
        b = b[shared..];
        if (Math.Abs(a.Length - b.Length) > maxEdits)
        {
            return int.MaxValue;
        }

        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    edits[i, j] = i + j;
                    continue;
                }

                var replacing = edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                edits[i, j] = Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, replacing);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
