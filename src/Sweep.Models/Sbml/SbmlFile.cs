using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Sweep.Models.Text;

namespace Sweep.Models.Sbml;

/// <summary>An SBML file of level 2 or 3 that uses nothing which Sweep cannot compute.</summary>
internal sealed partial class SbmlFile
{
    /// <summary>
    /// The namespace of the annotations that keep what SBML has no word for, such as the infected states.
    /// </summary>
    public static readonly XNamespace Own = "urn:sweep:model:1";

    public static readonly XNamespace MathMl = "http://www.w3.org/1998/Math/MathML";

    /// <summary>The packages that only draw a model, and so cannot change a result.</summary>
    private static readonly string[] DrawingPackages = ["layout", "render"];

    private readonly string file;

    public SbmlFile(SourceText source)
    {
        file = source.File;
        var root = Load(source);
        if (root.Name.LocalName != "sbml")
        {
            throw Error(root, "this is XML, but not SBML", "export the model as SBML of level 2 or 3");
        }

        Level = root.Attribute("level")?.Value.Trim() switch
        {
            "2" => 2,
            "3" => 3,
            _ => throw Error(root, "Sweep reads SBML of levels 2 and 3 only", "convert the file to one of them"),
        };
        RefusePackages(root);
        Model = Child(root, "model") ?? throw Error(root, "this SBML file has no model");
        if (List(Model, "listOfRules").FirstOrDefault(rule => rule.Name.LocalName == "algebraicRule") is { } algebraic)
        {
            throw Unsupported(
                algebraic, "an algebraic rule", "solve it for one variable, and make that an assignment rule");
        }

        if (List(Model, "listOfReactions").FirstOrDefault(reaction => Flag(reaction, "fast")) is { } fast)
        {
            throw Unsupported(fast, "a fast reaction", "give it a large rate instead");
        }
    }

    public int Level { get; }

    public XElement Model { get; }

    /// <summary>Whether a text is XML. No statement of the model language starts as it does.</summary>
    public static bool IsXml(SourceText source) => source.Text.AsSpan().TrimStart() is ['<', '?' or '!' or >= 'A', ..];

    public static XElement? Child(XElement? parent, string name) => parent?.Element(parent.Name.Namespace + name);

    /// <summary>The items of a list such as <c>listOfSpecies</c>.</summary>
    public static IEnumerable<XElement> List(XElement? parent, string name) =>
        Child(parent, name)?.Elements().Where(item => item.Name.LocalName is not ("notes" or "annotation")) ?? [];

    /// <summary>The formula of an element; null if it has none, which level 3 allows.</summary>
    public static XElement? MathOf(XElement? element) =>
        element?.Elements().FirstOrDefault(child => child.Name.LocalName == "math")?.Elements().FirstOrDefault();

    public static bool Flag(XElement? element, string name, bool otherwise = false) =>
        element?.Attribute(name)?.Value.Trim() is { } text ? text is "true" or "1" : otherwise;

    /// <summary>Text on one line, as a comment must be.</summary>
    public static string OneLine(string text) => Blanks().Replace(text, " ").Trim();

    public string Required(XElement element, string attribute) => element.Attribute(attribute)?.Value.Trim()
        ?? throw Error(element, $"this {element.Name.LocalName} has no '{attribute}'");

    public double? Number(XElement element, string attribute) =>
        element.Attribute(attribute) is { } text ? Parse(text.Value, element) : null;

    public double Parse(string text, XElement element) => text.Trim().ToUpperInvariant() switch
    {
        "INF" or "+INF" => double.PositiveInfinity,
        "-INF" => double.NegativeInfinity,
        "NAN" => double.NaN,
        _ when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) => value,
        _ => throw Error(element, $"{Spelling.Quote(text.Trim())} is not a number"),
    };

    public InputException Error(IXmlLineInfo at, string message, string suggestion = "") =>
        new(new Diagnostic(message) { File = file, Line = at.LineNumber, Suggestion = suggestion });

    public InputException Unsupported(XElement element, string what, string suggestion = "") =>
        Error(element, $"Sweep cannot compute {what}", suggestion);

    private XElement Load(SourceText source)
    {
        // A DTD is passed over unread, so that a file can neither name another nor grow as it is read.
        var settings = new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null };
        var text = source.Text.TrimStart();
        var skippedLines = source.LineOf(source.Text.Length - text.Length) - 1;
        settings.LineNumberOffset = skippedLines;
        try
        {
            using var scout = XmlReader.Create(new StringReader(text), settings);
            while (scout.Read())
            {
                if (scout.Depth > ModelLimits.XmlDepth)
                {
                    throw Error(
                        (IXmlLineInfo)scout,
                        $"the elements nest deeper than the limit of {Spelling.Count(ModelLimits.XmlDepth)} levels");
                }
            }

            using var reader = XmlReader.Create(new StringReader(text), settings);
            return XDocument.Load(reader, LoadOptions.SetLineInfo).Root!;
        }
        catch (XmlException fault)
        {
            var advice = text.Contains("<!ENTITY", StringComparison.Ordinal)
                ? "Sweep reads no DTD, so write out each entity"
                : "";
            var message = "this is not well-formed XML: " + OneLine(Position().Replace(fault.Message, "")).TrimEnd('.');
            throw new InputException(
                new Diagnostic(message) { File = file, Line = fault.LineNumber, Suggestion = advice });
        }
    }

    private void RefusePackages(XElement root)
    {
        foreach (var element in root.DescendantsAndSelf())
        {
            var attributes = element.Attributes()
                .Where(each => each.Name.LocalName != "required" || each.Value.Trim() is "true" or "1");
            var package = attributes.Select(attribute => attribute.Name).Append(element.Name)
                .Select(name => Package().Match(name.NamespaceName).Groups[1].Value)
                .FirstOrDefault(name => name is not ("" or "core") && !DrawingPackages.Contains(name));
            if (package is not null && !element.Ancestors().Any(outer => outer.Name.LocalName == "annotation"))
            {
                throw Unsupported(
                    element, $"the SBML package '{package}'", package == "comp" ? "flatten the model first" : "");
            }
        }
    }

    [GeneratedRegex(@"^http://www\.sbml\.org/sbml/level3/version[0-9]+/(\w+)")]
    private static partial Regex Package();

    [GeneratedRegex(@"[\s\p{Cc}\p{Cf}]+")]
    private static partial Regex Blanks();

    [GeneratedRegex(@" Line [0-9]+, position [0-9]+\.$")]
    private static partial Regex Position();
}
