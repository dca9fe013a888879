namespace Sweep.Reporting.Pages;

/// <summary>A table built a column at a time, which leaves out the columns that have nothing in them.</summary>
internal sealed class Table<TRow>(IEnumerable<TRow> items)
{
    private readonly List<TRow> rows = [.. items];
    private readonly List<(string Heading, string Attributes, List<Html> Cells)> columns = [];

    public Table<TRow> Text(string heading, Func<TRow, Html> cell) => Add(heading, "", cell);

    /// <summary>A column that is aligned to the right.</summary>
    public Table<TRow> Number(string heading, Func<TRow, Html> cell) => Add(heading, " class=\"number\"", cell);

    public Html ToHtml()
    {
        if (columns.Count == 0)
        {
            return Html.Empty;
        }

        var head = Html.Element("tr", columns.Select(column => Html.Element("th" + column.Attributes, column.Heading)));
        var body = rows.Select((_, i) =>
            Html.Element("tr", columns.Select(column => Html.Element("td" + column.Attributes, column.Cells[i]))));
        return Html.Element(
            "div class=\"scroll\"", Html.Element("table", Html.Element("thead", head), Html.Element("tbody", body)));
    }

    private Table<TRow> Add(string heading, string attributes, Func<TRow, Html> cell)
    {
        var cells = rows.ConvertAll(row => cell(row));
        if (cells.Exists(html => html.ToString() != ""))
        {
            columns.Add((heading, attributes, cells));
        }

        return this;
    }
}
