using System.Xml;
using System.Xml.Linq;
using Sweep.Models.Sbml;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models;

/// <summary>
/// Writes a model as SBML of level 3, version 2: a species for each state, a reaction for each flow, and one element of
/// an indexed name at a time. What SBML has no word for goes into annotations, which the import reads back.
/// </summary>
internal sealed class SbmlExport
{
    private static readonly XNamespace Core = "http://www.sbml.org/sbml/level3/version2/core";
    private static readonly XNamespace Xhtml = "http://www.w3.org/1999/xhtml";

    private readonly Model model;
    private readonly UniqueNames names = new([]);
    private readonly Dictionary<Expr, string> ids = [];
    private readonly List<XElement> parameters = [];
    private readonly List<XElement> initialAssignments = [];
    private readonly List<XElement> rules = [];
    private readonly MathWriter math;

    private SbmlExport(Model model)
    {
        this.model = model;
        math = new MathWriter(IdOf);
    }

    /// <exception cref="InputException">The model is too large to write out.</exception>
    public static string Of(Model model)
    {
        if (model.Parameters.Count > ModelLimits.Parameters)
        {
            var limit = $"the limit of {Spelling.Count(ModelLimits.Parameters)} parameters";
            throw Place.Whole(model.Source.File, $"SBML has no tables, and these would make more than {limit}");
        }

        var root = Element("sbml", ("level", "3"), ("version", "2"));
        root.Add(new SbmlExport(model).Write());
        return $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{root.ToString().ReplaceLineEndings("\n")}\n";
    }

    private static XElement Element(string name, params (string Name, string? Value)[] attributes) => new(
        Core + name,
        from attribute in attributes
        where !string.IsNullOrEmpty(attribute.Value)
        select new XAttribute(attribute.Name, Printable(attribute.Value!)));

    private static XElement Compartment(string id) =>
        Element("compartment", ("id", id), ("spatialDimensions", "3"), ("size", "1"), ("constant", "true"));

    private static XElement With(XElement element, params object?[] content)
    {
        element.Add(content);
        return element;
    }

    private static XElement? ListOf(string name, IEnumerable<XElement> items) =>
        items.ToList() is [_, ..] all ? With(Element(name), all) : null;

    private static string Printable(string text)
    {
        var allowed = text.EnumerateRunes().Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value));
        return SbmlFile.OneLine(string.Concat(allowed));
    }

    private static XElement Note(string name, params (string Name, string Value)[] attributes) =>
        new(SbmlFile.Own + name, attributes.Select(pair => new XAttribute(pair.Name, pair.Value)));

    private static bool IsOfId(char c) => char.IsAsciiLetterOrDigit(c) || c == '_';

    /// <summary>An id has only ASCII letters, digits and underscores, so β[75+] becomes beta_75.</summary>
    private string NewId(string name)
    {
        var id = string.Concat(Spelling.WithoutGreek(name).Select(c => IsOfId(c) ? c : ' '));
        id = string.Join('_', id.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return names.Fresh(id is [not (>= '0' and <= '9'), ..] ? id : "x" + id);
    }

    private XElement Write()
    {
        // Names that are ids as they stand go first, so that no made-up id takes one.
        var definitions = model.Names.Definitions.ToList();
        var declared = model.States.Select(state => state.Name)
            .Concat(model.Parameters.Select(parameter => parameter.Name))
            .Concat(definitions.Select(definition => definition.Name));
        var idsByName = declared.OrderBy(name => !name.All(IsOfId)).ToDictionary(name => name, NewId);
        foreach (var symbol in model.States.Select(state => state.Symbol)
            .Concat(model.Parameters.Select(parameter => parameter.Symbol)))
        {
            ids[symbol] = idsByName[symbol.Name];
        }

        model.Parameters.ToList().ForEach(AddParameter);
        Expr[] formulas =
        [
            .. definitions.Select(definition => definition.Value),
            .. model.Flows.Select(flow => flow.Rate),
            .. model.States.Select(state => state.Initial),
            .. model.States.Select(state => state.NewInfections),
            .. model.States.Select(state => state.DiseaseFreeValue ?? 0),
            .. model.Events.SelectMany(change => change.Formulas),
            model.Period ?? 0,
        ];
        var expanded = formulas.Zip(Products.Expand(formulas)).DistinctBy(pair => pair.First).ToDictionary();
        AddDefinitions(
            [.. definitions.Select(d => (idsByName[d.Name], d.Name, expanded[d.Value]))], [.. expanded.Values]);

        var compartment = NewId("population");
        var species = model.States.Select(state => Species(state, expanded[state.Initial], compartment)).ToList();
        var reactions = model.Flows.Select(flow => Reaction(flow, expanded[flow.Rate])).ToList();
        var events = model.Events.Select((change, at) => Event(change, model.Events.Count - at, expanded)).ToList();
        return With(
            Element("model", ("id", NewId(model.Name)), ("name", model.Name)),
            model.Description == ""
                ? null
                : With(Element("notes"), new XElement(Xhtml + "p", Printable(model.Description))),
            With(Element("annotation"), With(Note("model"), Annotations(expanded).ToList())),
            ListOf("listOfCompartments", [Compartment(compartment)]),
            ListOf("listOfSpecies", species),
            ListOf("listOfParameters", parameters),
            ListOf("listOfInitialAssignments", initialAssignments),
            ListOf("listOfRules", rules),
            ListOf("listOfReactions", reactions),
            ListOf("listOfEvents", events));
    }

    /// <summary>
    /// The id of a variable or a named part. A value at the start, such as S(0), gets one when it is first met.
    /// </summary>
    private string? IdOf(Expr node)
    {
        if (node.Op == Op.Variable && !ids.ContainsKey(node))
        {
            var present = Expr.Variable(node.Name[..^"(0)".Length]);
            ids[node] = Constant(ids[present] + Quantities.InitialSuffix, present);
        }

        return ids.GetValueOrDefault(node);
    }

    private void AddParameter(Parameter parameter)
    {
        var id = ids[parameter.Symbol];
        var isSet = model.EventParameters.Contains(parameter);
        var usualMinimum = parameter.Value >= 0 ? 0 : double.NegativeInfinity;
        var isUsual = !isSet && parameter.Minimum == usualMinimum && double.IsPositiveInfinity(parameter.Maximum);
        var range = Note(
            "range",
            ("minimum", XmlConvert.ToString(parameter.Minimum)),
            ("maximum", XmlConvert.ToString(parameter.Maximum)));
        var title = id == parameter.Name ? parameter.Description : $"{parameter.Name} {parameter.Description}";
        parameters.Add(With(
            Element(
                "parameter",
                ("id", id),
                ("name", title),
                ("value", Spelling.Number(parameter.Value)),
                ("constant", isSet ? "false" : "true")),
            isUsual ? null : With(Element("annotation"), range)));
    }

    private void AddDefinitions(List<(string Id, string Name, Expr Value)> definitions, List<Expr> formulas)
    {
        foreach (var (id, _, value) in definitions.Where(definition => definition.Value.Operands.Length > 0))
        {
            ids.TryAdd(value, id);
        }

        foreach (var part in LargeParts.Of(formulas, ids.ContainsKey))
        {
            ids[part] = NewId("part");
            definitions.Add((ids[part], ids[part], part));
        }

        definitions.ForEach(definition => AddRule(definition.Id, definition.Name, math.Definition(definition.Value)));
    }

    private string AddRule(string id, string name, XElement formula)
    {
        parameters.Add(Element("parameter", ("id", id), ("name", name == id ? null : name), ("constant", "false")));
        rules.Add(With(Element("assignmentRule", ("variable", id)), formula));
        return id;
    }

    /// <summary>A new parameter that starts at the value which a formula has at the start.</summary>
    private string Constant(string name, Expr start, bool isSetByEvent = false)
    {
        var id = NewId(name);
        parameters.Add(Element("parameter", ("id", id), ("constant", isSetByEvent ? "false" : "true")));
        var assignment = With(Element("initialAssignment", ("symbol", id)), math.Math(start));
        initialAssignments.Add(assignment);
        return id;
    }

    private XElement Species(State state, Expr initial, string compartment)
    {
        var id = ids[state.Symbol];
        if (!initial.IsConstant)
        {
            var assignment = With(Element("initialAssignment", ("symbol", id)), math.Math(initial));
            initialAssignments.Add(assignment);
        }

        return Element(
            "species",
            ("id", id),
            ("name", id == state.Name ? null : state.Name),
            ("compartment", compartment),
            ("initialAmount", initial.IsConstant ? Spelling.Number(initial.Value) : null),
            ("hasOnlySubstanceUnits", "true"),
            ("boundaryCondition", "false"),
            ("constant", "false"));
    }

    private XElement Reaction(Flow flow, Expr rate)
    {
        XElement Reference(State state) =>
            Element("speciesReference", ("species", ids[state.Symbol]), ("stoichiometry", "1"), ("constant", "true"));

        var law = math.Math(rate);
        var named = law.Descendants(SbmlFile.MathMl + "ci").Select(name => name.Value).ToHashSet();
        var modifiers = model.States.Where(
            state => state != flow.From && state != flow.To && named.Contains(ids[state.Symbol]));
        var name = flow switch
        {
            { From: { } from, To: { } to } => $"{from.Name} to {to.Name}",
            { From: { } from } => $"out of {from.Name}",
            _ => $"into {flow.To!.Name}",
        };
        return With(
            Element("reaction", ("id", NewId(name)), ("reversible", "false")),
            ListOf("listOfReactants", flow.From is null ? [] : [Reference(flow.From)]),
            ListOf("listOfProducts", flow.To is null ? [] : [Reference(flow.To)]),
            ListOf(
                "listOfModifiers",
                modifiers.Select(state => Element("modifierSpeciesReference", ("species", ids[state.Symbol])))),
            With(Element("kineticLaw"), law));
    }

    /// <summary>A repeating event keeps its next time in a parameter, which it moves on.</summary>
    private XElement Event(ModelEvent change, int priority, Dictionary<Expr, Expr> expanded)
    {
        var assignments = change.Assignments.Select(pair => pair with { Value = expanded[pair.Value] }).ToList();
        var time = change.Time is null ? null : expanded[change.Time];
        if (change.Interval is { } interval)
        {
            var counter = Constant("next_time", time!, isSetByEvent: true);
            time = Expr.Variable("#" + counter);
            ids[time] = counter;
            assignments.Add(new Assignment(time, time + expanded[interval]));
        }

        return With(
            Element("event", ("useValuesFromTriggerTime", "false")),
            With(
                Element("trigger", ("initialValue", "false"), ("persistent", "true")),
                math.Trigger(time is null ? expanded[change.Condition!] : Expr.Time >= time)),
            With(Element("priority"), math.Math(priority)),
            ListOf(
                "listOfEventAssignments",
                assignments.Select(
                    pair => With(Element("eventAssignment", ("variable", ids[pair.Target])), math.Math(pair.Value)))));
    }

    private IEnumerable<XElement> Annotations(Dictionary<Expr, Expr> expanded)
    {
        foreach (var state in model.States)
        {
            var id = ids[state.Symbol];
            if (state.IsInfected)
            {
                yield return Note("infected", ("species", id));
            }

            if (!state.NewInfections.IsZero)
            {
                var rule = NewId("new_" + id);
                yield return Note(
                    "new", ("species", id), ("value", AddRule(rule, rule, math.Math(expanded[state.NewInfections]))));
            }

            if (state.DiseaseFreeValue is { } value)
            {
                yield return Note("dfe", ("species", id), ("value", Constant("dfe_" + id, expanded[value])));
            }
        }

        if (model.Period is { } period)
        {
            yield return Note("period", ("value", Constant("period", expanded[period])));
        }

        if (model.Origin is { } origin)
        {
            yield return Note("origin", ("date", FormattableString.Invariant($"{origin:yyyy-MM-dd}")));
        }
    }
}
