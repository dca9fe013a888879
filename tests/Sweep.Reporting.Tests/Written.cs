using System.Net;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using SkiaSharp;
using Sweep.Reporting.Drawings;
using Sweep.Studies;
using Sweep.Studies.Runs;

namespace Sweep.Reporting.Tests;

/// <summary>A report in a temporary folder, read back as its reader would see it.</summary>
internal sealed partial class Written : IDisposable
{
    /// <summary>R0 = beta/gamma, and nothing else of note.</summary>
    public const string Sis = """
        S' = gamma*I - beta*S*I
        I' = beta*S*I - gamma*I + 0*(a + b)
        infected I
        new I = beta*S*I
        beta = 2 in [0, 10] # transmission
        gamma = 1
        a = 1
        b = 1
        S(0) = 0.99
        I(0) = 0.01
        """;

    /// <summary>The comment that every study opens with, which must stay text.</summary>
    public const string Description = "</script><img src=x onerror=alert(1)>&amp;";

    private readonly ScratchFolder folder = new();

    public Written(Func<string, string> write) => Page = write(folder.Root);

    public string Page { get; }

    public string Html => File.ReadAllText(Page);

    /// <summary>The figures of the results by name, without the flow diagram that every report has.</summary>
    public IEnumerable<string> Figures =>
        FiguresInOrder.Where(name => name != "flow-diagram").Order(StringComparer.Ordinal);

    public IEnumerable<string> FiguresInOrder =>
        FigureLink().Matches(Html).Select(match => Uri.UnescapeDataString(match.Groups[1].Value));

    public IEnumerable<string> Findings =>
        ListItem().Matches(Html).Select(match => WebUtility.HtmlDecode(match.Groups[1].Value));

    /// <summary>Runs a study of <see cref="Sis"/>, or of the model among the files, and reports it.</summary>
    public static Written Run(string study, params (string Name, string Text)[] files) => new(folder =>
    {
        foreach (var (name, text) in files.Prepend(("my.model", Sis)))
        {
            File.WriteAllText(Path.Combine(folder, name), text);
        }

        var parsed = Study.Parse($"# {Description}\nmodel = 'my.model'\n{study}", "study", folder);
        return RunReport.Write(new InMemoryStudy(parsed).Run(), folder, "sweep run study.toml");
    });

    public XElement Svg(string figure) => XElement.Load(folder.PathOf($"figures/{figure}.svg"));

    public SKBitmap Png(string figure) => SKBitmap.Decode(folder.PathOf($"figures/{figure}.png"));

    public List<string> Texts(string figure) =>
        [.. Svg(figure).Descendants().Where(element => element.Name.LocalName == "text").Select(text => text.Value)];

    /// <summary>The place in the drawing at shares of a map's width and height from its bottom left corner.</summary>
    public Point OnMap(string figure, double across, double up)
    {
        var area = Svg(figure).Descendants().First(element => element.Attribute("data-slice") is not null);
        double Number(string name) => (double)area.Attribute(name);
        return new Point(Number("x") + (across * Number("width")), Number("y") + ((1 - up) * Number("height")));
    }

    public Color ColorOnMap(string figure, double across, double up)
    {
        using var png = Png(figure);
        var place = OnMap(figure, across, up);
        return new Color(
            (int)(uint)png.GetPixel(
                (int)(place.X * PngRenderer.PixelsPerUnit), (int)(place.Y * PngRenderer.PixelsPerUnit)) & 0xFFFFFF);
    }

    /// <summary>
    /// Asserts what holds of every figure: well-formed SVG with finite numbers, and a PNG in which the title shows.
    /// </summary>
    public void AssertFiguresAreSound()
    {
        foreach (var figure in Figures)
        {
            var numbers = Svg(figure)
                .Descendants()
                .Attributes()
                .Where(attribute => attribute.Name.LocalName != "href")
                .Select(attribute => attribute.Value);
            Assert.DoesNotMatch("NaN|Infinity|∞", string.Concat(numbers.Concat(Texts(figure))));
            using var png = Png(figure);
            Assert.Contains(Enumerable.Range(0, 200), x => png.GetPixel(x, 48).Red < 100);
        }
    }

    public void Dispose() => folder.Dispose();

    [GeneratedRegex(@"href=""figures/([^""]*)\.svg""")]
    private static partial Regex FigureLink();

    [GeneratedRegex("<li(?: [^>]*)?>(.*?)</li>", RegexOptions.Singleline)]
    private static partial Regex ListItem();
}
