using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>Turns an SBML file into the text of a model, so that it then takes the same path as any other.</summary>
internal sealed partial class SbmlImport
{
    /// <summary>
    /// The notes of a published model are often its whole abstract. A description needs only their start.
    /// </summary>
    private const int MaxNoteLength = 400;

    private readonly SbmlFile file;
    private readonly Quantities quantities;
    private readonly Values values;
    private readonly ModelText text;
    private readonly EventImport events;
    private readonly HashSet<Quantity> flowing = [];

    /// <summary>The parameters that an export has made to hold the formulas of its annotations.</summary>
    private readonly HashSet<Quantity> annotated = [];

    private SbmlImport(SourceText source)
    {
        file = new SbmlFile(source);
        quantities = new Quantities(file);
        values = new Values(file, quantities);
        text = new ModelText(quantities.Fresh);
        events = new EventImport(file, quantities, values, text);
    }

    /// <summary>The annotation of a file that Sweep itself has written.</summary>
    private XElement? Annotation => SbmlFile.Child(file.Model, "annotation")?.Element(SbmlFile.Own + "model");

    public static string Convert(SourceText source) => new SbmlImport(source).Write();

    private string Write()
    {
        quantities.All.Where(quantity => quantity.Kind == "reaction").ToList().ForEach(WriteFlows);
        events.Write();
        WriteAnnotations();

        // Reactions, stoichiometries and what has no value get a line only if a formula names them.
        var pending = quantities.All.Except(events.Counters).Where(quantity => !Quantities.IsAlias(quantity)).ToList();
        while (pending.FindAll(quantity => values.Used.Contains(quantity) || !IsOptional(quantity))
            is { Count: > 0 } due)
        {
            due.ForEach(WriteQuantity);
            pending = [.. pending.Except(due)];
        }

        if (!quantities.All.Any(quantity => quantity.IsState))
        {
            var clock = quantities.Fresh("clock");
            text.Assign(Section.Equations, $"d{clock}/dt", 1, "a model needs a state, and the file has none");
        }

        foreach (var constraint in SbmlFile.List(file.Model, "listOfConstraints").Select(SbmlFile.MathOf)
            .OfType<XElement>())
        {
            var line = Spelling.Number(((IXmlLineInfo)constraint).LineNumber);
            text.Add(Section.Events, $"The constraint on line {line} of the SBML file is not checked.");
        }

        return text.ToString(Heading());
    }

    private bool IsOptional(Quantity quantity) => quantity.Kind == "reaction" || annotated.Contains(quantity)
        || (quantity is { MayChange: false, InitialAssignment: null } && quantity.Kind switch
        {
            "speciesReference" => true,
            "compartment" => Annotation is not null,
            _ => !quantity.Element.Attributes().Any(
                a => a.Name.LocalName is "value" or "initialAmount" or "initialConcentration"),
        });

    private IEnumerable<string> Heading()
    {
        var title = SbmlFile.OneLine((file.Model.Attribute("name") ?? file.Model.Attribute("id"))?.Value ?? "");
        var texts = SbmlFile.Child(file.Model, "notes")?.DescendantNodes().OfType<XText>().Select(part => part.Value);
        var notes = SbmlFile.OneLine(string.Join(' ', texts ?? []));
        var end = notes.Length <= MaxNoteLength
            ? notes.Length
            : notes.LastIndexOf(". ", MaxNoteLength, StringComparison.Ordinal) + 1;
        if (title != "" && (Annotation is null || notes == ""))
        {
            yield return title.TrimEnd('.') + ".";
        }

        foreach (var line in CommentLine().Matches(notes[..end]).Select(match => match.Value.Trim()))
        {
            yield return line;
        }

        yield return "Converted from SBML.";
    }

    /// <summary>
    /// One flow where a reaction takes from one species what it gives to another, and else one for each species.
    /// </summary>
    private void WriteFlows(Quantity reaction)
    {
        if (reaction.Rule is null)
        {
            text.Add(Section.Flows, $"The reaction {reaction.Id} has no kinetic law, so it moves nothing.");
            return;
        }

        var changes = values.ChangesBy(reaction).ToList();
        var comment = reaction.Title != "" ? reaction.Title : Annotation is null ? reaction.Id : "";
        flowing.UnionWith(changes.Select(change => change.Species));
        if (changes.FindAll(change => change.Sign < 0) is [var loss]
            && changes.Find(change => change.Sign > 0 && change.Rate.Equals(loss.Rate)) is { Species: not null } gain)
        {
            text.Add(Section.Flows, comment, $"{loss.Species.Holder} -> {gain.Species.Holder}: ", loss.Rate);
            changes = [.. changes.Except([loss, gain])];
        }

        foreach (var (species, sign, rate) in changes)
        {
            text.Add(Section.Flows, comment, sign < 0 ? $"{species.Holder} -> : " : $"-> {species.Holder}: ", rate);
        }
    }

    private void WriteQuantity(Quantity quantity)
    {
        if (quantity.Rule is not null || quantity.Kind == "reaction")
        {
            Define(quantity, quantity.Name, quantity.Rule is null ? 0 : values.RuleOf(quantity));
            return;
        }

        if (quantity.AmountName is not null)
        {
            text.Define(quantity.Name, Expr.Variable(quantity.Holder) / values.Now(quantity.Volume!), quantity.Title);
        }

        var initial = values.InitialOf(quantity);
        if (!quantity.IsState)
        {
            Define(quantity, quantity.Holder, events.Overridden(quantity, initial));
            return;
        }

        if (initial.IsConstant && initial.Value is not (>= 0 and < double.PositiveInfinity))
        {
            throw file.Unsupported(
                quantity.Element, $"'{quantity.Id}', which changes from a start that is negative or not finite");
        }

        text.Assign(Section.InitialValues, State.InitialNameOf(quantity.Holder), initial, quantity.Title);
        if (!flowing.Contains(quantity))
        {
            text.Assign(
                Section.Equations, $"d{quantity.Holder}/dt", quantity.RateRule is { } rate ? values.Now(rate) : 0);
        }
    }

    private void Define(Quantity quantity, string name, Expr value)
    {
        if (value.IsConstant && !double.IsFinite(value.Value))
        {
            throw file.Unsupported(quantity.Element, $"'{quantity.Id}', whose value is not a finite number");
        }

        var range = SbmlFile.Child(quantity.Element, "annotation")?.Element(SbmlFile.Own + "range");
        var minimum = range is null
            ? (events.MayTurnNegative(quantity) ? double.NegativeInfinity : null)
            : file.Number(range, "minimum");
        var maximum = (range is null ? null : file.Number(range, "maximum")) ?? double.PositiveInfinity;
        var hasRange = minimum <= value.Value && value.Value <= maximum;
        var ends = hasRange ? $" in [{Spelling.Number(minimum!.Value)}, {Spelling.Number(maximum)}]" : "";
        text.Define(name, value, quantity.Title, ends);
    }

    /// <summary>The lines that Sweep's own export keeps in an annotation.</summary>
    private void WriteAnnotations()
    {
        var lines = Annotation?.Elements().ToLookup(line => line.Name.LocalName);
        if (lines is null)
        {
            return;
        }

        string StateOf(XElement line) => quantities.NamedBy(line, "species").Holder;
        Expr ValueOf(XElement line)
        {
            var holder = quantities.NamedBy(line, "value");
            annotated.Add(holder);
            return holder.Rule is null ? values.InitialOf(holder) : values.RuleOf(holder);
        }

        if (lines.Contains("infected"))
        {
            text.Add(Section.Infection, "", "infected " + string.Join(", ", lines["infected"].Select(StateOf)));
        }

        foreach (var line in lines["new"].Concat(lines["dfe"]))
        {
            text.Assign(Section.Infection, $"{line.Name.LocalName} {StateOf(line)}", ValueOf(line));
        }

        lines["period"].ToList().ForEach(line => text.Add(Section.Events, "", "period ", ValueOf(line)));
        lines["origin"].ToList().ForEach(
            line => text.Add(Section.Events, "", "origin " + SbmlFile.OneLine(file.Required(line, "date"))));
    }

    /// <summary>As many words as fit on a line of a comment.</summary>
    [GeneratedRegex(@"\S.{0,99}(?= |$)|\S+")]
    private static partial Regex CommentLine();
}
