using Sweep.Reporting.Text;

namespace Sweep.Reporting.Pages;

/// <summary>
/// A piece of a page. A string turns into one only by being escaped, so users' text cannot become markup.
/// </summary>
internal sealed class Html
{
    private readonly string markup;

    private Html(string markup) => this.markup = markup;

    public static Html Empty { get; } = new("");

    public static implicit operator Html(string text) => new(Markup.Escape(text));

    /// <summary>Markup that this assembly wrote.</summary>
    public static Html Trusted(string markup) => new(markup);

    public static Html Join(params IEnumerable<Html> parts) => new(string.Concat(parts));

    /// <param name="tag">The element's name, and any attributes after it. It is not escaped.</param>
    /// <param name="content">What it holds.</param>
    public static Html Element(string tag, params IEnumerable<Html> content) =>
        new($"<{tag}>{Join(content)}</{tag.Split(' ')[0]}>");

    public static Html Paragraph(string text) => Element("p", text);

    public static Html Heading(string text) => Element("h3", text);

    /// <summary>A file's text, folded away under its name.</summary>
    public static Html Listing(string name, string text) => Folded(name, Element("pre", text));

    /// <summary>Something that shows when its name is clicked.</summary>
    public static Html Folded(string name, Html content) => Element("details", Element("summary", name), content);

    public override string ToString() => markup;
}
