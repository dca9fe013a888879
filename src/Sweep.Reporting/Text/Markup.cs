using System.Text;

namespace Sweep.Reporting.Text;

/// <summary>Keeps users' text from becoming markup.</summary>
internal static class Markup
{
    /// <summary>Text that is safe between tags and within double quotes, in HTML and XML alike.</summary>
    public static string Escape(string text)
    {
        var escaped = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            escaped.Append(rune.Value switch
            {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '"' => "&quot;",
                '\r' => "",
                '\n' or '\t' => rune.ToString(),

                // XML has no way to write these.
                < ' ' or 0xFFFE or 0xFFFF => "\uFFFD",
                _ => rune.ToString(),
            });
        }

        return escaped.ToString();
    }
}
