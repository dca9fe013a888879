using System.Text.RegularExpressions;
using System.Xml.Linq;
using Sweep.Models.Sbml;

namespace Sweep.Models.Tests.Language;

/// <summary>Writes small SBML files, with formulas in prefix form such as <c>(times k S)</c>.</summary>
internal static partial class SbmlText
{
    /// <summary>A file whose lists start on its third line.</summary>
    public static string File(string lists, int level = 3) => $"""
        <?xml version="1.0" encoding="UTF-8"?>
        <sbml xmlns="http://www.sbml.org/sbml/level{level}" level="{level}"><model id="m">
        {lists}
        </model></sbml>
        """;

    public static string Math(string prefix)
    {
        var words = new Queue<string>(
            prefix.Replace("(", "( ").Replace(")", " )").Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return new XElement(SbmlFile.MathMl + "math", Read(words)).ToString(SaveOptions.DisableFormatting);
    }

    /// <summary>Parameters from pairs such as <c>k=2</c>.</summary>
    public static string Parameters(string pairs) =>
        $"<listOfParameters>{Pair().Replace(pairs, "<parameter id='$1' value='$2'/>")}</listOfParameters>";

    public static string Rules(params string[] rules) => $"<listOfRules>{string.Concat(rules)}</listOfRules>";

    public static string Rate(string variable, string formula) =>
        $"<rateRule variable='{variable}'>{Math(formula)}</rateRule>";

    public static string Initial(string symbol, string formula) =>
        $"<listOfInitialAssignments><initialAssignment "
            + $"symbol='{symbol}'>{Math(formula)}</initialAssignment></listOfInitialAssignments>";

    public static string Events(params string[] events) => $"<listOfEvents>{string.Concat(events)}</listOfEvents>";

    public static string Event(
        string trigger, string variable, string value, string more = "", bool initialValue = false) =>
        $"<event><trigger initialValue='{(initialValue ? 1 : 0)}'>{Math(trigger)}</trigger>{more}"
        + $"<listOfEventAssignments><eventAssignment variable='{variable}'>{Math(value)}</eventAssignment>"
        + "</listOfEventAssignments></event>";

    [GeneratedRegex(@"(\w+)=(\S+)")]
    private static partial Regex Pair();

    private static XElement Read(Queue<string> words)
    {
        var word = words.Dequeue();
        if (word != "(")
        {
            return word is "time" or "delay"
                ? new XElement(SbmlFile.MathMl + "csymbol", new XAttribute("definitionURL", MathReader.Symbols + word))
                : new XElement(SbmlFile.MathMl + (char.IsLetter(word[0]) ? "ci" : "cn"), word);
        }

        // A head that ends in ':' holds what follows, one that ends in '!' is called, and any other is an operator.
        var head = words.Dequeue();
        var element = head.EndsWith(':')
            ? new XElement(SbmlFile.MathMl + head[..^1])
            : new XElement(
                SbmlFile.MathMl + "apply",
                head.EndsWith('!') ? Read(new([head[..^1]])) : new XElement(SbmlFile.MathMl + head));
        while (words.Peek() != ")")
        {
            element.Add(Read(words));
        }

        words.Dequeue();
        return element;
    }
}
