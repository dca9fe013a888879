namespace Sweep.Reporting.Pages;

/// <summary>
/// Makes names for a folder's files from users' text: harmless, and distinct even where case is ignored.
/// </summary>
internal sealed class FileNames
{
    /// <summary>Leaves room within a file system's 255 bytes for letters of three bytes each.</summary>
    private const int MaxLetters = 60;

    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);

    public string Claim(string text)
    {
        var letters = string.Concat(
            text.Take(MaxLetters).Select(letter => char.IsLetterOrDigit(letter) || letter == '_' ? letter : ' '));
        var stem = string.Join('-', letters.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        var name = stem;
        for (var copy = 2; !taken.Add(name); copy++)
        {
            name = $"{stem}-{copy}";
        }

        return name;
    }
}
