using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using System.Text;
using Sweep.Reporting.Assets;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Maps;
using Sweep.Reporting.Text;
using Sweep.Studies.Runs;

namespace Sweep.Reporting.Pages;

/// <summary>
/// Writes a report: each figure as PNG and SVG, then one page that needs no other file and no network.
/// </summary>
internal static class PageWriter
{
    private const string PageName = RunFolder.ReportName;
    private const string FigureFolder = "figures";
    private const string Signature = "<footer>Made by Sweep ";

    private const string Policy =
        "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

    /// <summary>Why a report in this folder would replace what cannot simply be made again, or null.</summary>
    public static string? Obstacle(string folder)
    {
        var page = Path.Combine(folder, PageName);
        return File.Exists(Path.Combine(folder, Provenance.FileName))
            || Directory.Exists(Path.Combine(folder, RunFolder.WorkName))
            ? $"'{folder}' holds the results of a study; choose another folder"
            : File.Exists(page)
                && !File.ReadLines(page).Any(line => line.StartsWith(Signature, StringComparison.Ordinal))
                ? $"'{page}' is not a report of Sweep's; move it, or choose another folder"
                : null;
    }

    /// <returns>The path of the page.</returns>
    public static string Write(Page page, string folder)
    {
        var figureFolder = Path.Combine(folder, FigureFolder);
        List<Figure> all = [.. page.Figures, .. page.Sections.Select(section => section.Figure).OfType<Figure>()];
        Directory.CreateDirectory(all.Count > 0 ? figureFolder : folder);
        var names = new FileNames();
        var stems = all.Select(figure => names.Claim(figure.Name)).ToList();
        var figures = new Html[stems.Count];
        var packed = new ConcurrentDictionary<Layer, byte[]>(ReferenceEqualityComparer.Instance);
        RunInParallel([
            .. all.Select((figure, i) =>
                (Action)(() => figures[i] = WriteFigure(figure, figureFolder, stems[i], $"figure{i}"))),
            .. page.Slices.SelectMany(slice =>
                slice.Layers.Select(layer => (Action)(() => packed[layer] = HoverData.Pack(layer, slice.Columns)))),
        ]);

        // A page that is cut short by a full disk or an interruption must not pass for a report.
        var path = Path.Combine(folder, PageName);
        var partial = Path.Combine(all.Count > 0 ? figureFolder : folder, PageName + ".partial");
        try
        {
            using (var writer = new StreamWriter(partial, append: false, new UTF8Encoding(), 1 << 16))
            {
                WriteDocument(writer, page, figures, HoverData.Json(page.Slices, layer => packed[layer]));
            }

            File.Move(partial, path, overwrite: true);
        }
        finally
        {
            File.Delete(partial);
        }

        return path;
    }

    private static void RunInParallel(Action[] jobs)
    {
        try
        {
            Parallel.Invoke(new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, jobs);
        }
        catch (AggregateException failures)
        {
            // Callers tell a full disk from a fault by the type of the exception.
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    private static Html WriteFigure(Figure figure, string folder, string stem, string id)
    {
        if (figure.Chart()?.Draw() is not { } drawing)
        {
            return Html.Empty;
        }

        var svg = SvgWriter.Write(drawing, id);
        File.WriteAllText(Path.Combine(folder, stem + ".svg"), svg);
        File.WriteAllBytes(Path.Combine(folder, stem + ".png"), PngRenderer.Render(drawing));
        Html Link(string extension) =>
            Html.Element(
                $"a href=\"{FigureFolder}/{Uri.EscapeDataString(stem)}.{extension}\"", extension.ToUpperInvariant());
        return Html.Element(
            "figure",
            Html.Trusted(svg),
            Html.Element("figcaption", figure.Caption, " ", Link("png"), " ", Link("svg")));
    }

    private static void WriteDocument(TextWriter writer, Page page, Html[] figures, string slices)
    {
        var findings = page.Findings.Select(finding =>
            Html.Element(finding.IsWarning ? "li class=\"warning\"" : "li", finding.Text));
        string[] headings =
        [
            "Findings",
            .. page.Figures.Count > 0 ? ["Figures"] : Array.Empty<string>(),
            .. page.Sections.Select(section => section.Heading),
        ];
        WriteHead(writer, page);
        writer.Write(Html.Element(
            "header",
            Html.Element("p class=\"kind\"", page.Kind),
            Html.Element("h1", page.Title),
            Html.Element("p class=\"lede\"", page.Lede),
            Html.Element("nav", headings.Select(heading => Html.Element($"a href=\"#{Anchor(heading)}\"", heading)))));
        writer.Write("\n<main>\n");
        WriteSection(writer, "Findings", [Html.Element("ul class=\"findings\"", findings)]);
        if (page.Figures.Count > 0)
        {
            WriteSection(writer, "Figures", [
                Html.Trusted("<div class=\"figures\">"), .. figures[..page.Figures.Count], Html.Trusted("</div>"),
            ]);
        }

        var next = page.Figures.Count;
        foreach (var section in page.Sections)
        {
            WriteSection(
                writer, section.Heading, [section.Figure is null ? Html.Empty : figures[next++], section.Body]);
        }

        writer.Write($"</main>\n{Signature}{Product.Version}.</footer>\n");
        writer.Write(
            "<div id=\"readout\" role=\"tooltip\" hidden></div>\n<script id=\"slices\" type=\"application/json\">");
        writer.Write(slices);
        writer.Write(
            $"</script>\n<script>{Encoding.UTF8.GetString(Asset.Read("hover.js"))}</script>\n</body>\n</html>\n");
    }

    private static void WriteHead(TextWriter writer, Page page) => writer.Write($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="{Policy}">
        <link rel="icon" href="data:,">
        <title>{Markup.Escape(page.Title)} · {Markup.Escape(page.Kind)}</title>
        <style>
        {FontFace(Fonts.RegularFile, 400)}
        {FontFace(Fonts.BoldFile, 600)}
        {Encoding.UTF8.GetString(Asset.Read("report.css"))}</style>
        </head>
        <body>

        """);

    private static string FontFace(string file, int weight) =>
        $"@font-face {{ font-family: {Fonts.Family}; font-weight: {weight}; "
            + $"src: url(data:font/otf;base64,{Convert.ToBase64String(Asset.Read(file))}); }}";

    private static string Anchor(string heading) => heading.ToLowerInvariant().Replace(' ', '-');

    private static void WriteSection(TextWriter writer, string heading, Html[] body)
    {
        writer.Write($"<section id=\"{Anchor(heading)}\"><h2>{heading}</h2>\n");
        Array.ForEach(body, writer.Write);
        writer.Write("\n</section>\n");
    }
}
