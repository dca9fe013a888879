using System.Text.RegularExpressions;
using System.Xml.Linq;
using Sweep.Models.Syntax;
using Sweep.Models.Text;

namespace Sweep.Models.Sbml;

/// <summary>All that has an id and a value in an SBML file, each with a name that the model language can use.</summary>
internal sealed partial class Quantities
{
    public const string InitialSuffix = "_initial";

    private readonly SbmlFile file;
    private readonly OrderedDictionary<string, Quantity> byId = [];
    private readonly UniqueNames names;
    private readonly Dictionary<string, int> idCounts;
    private readonly Dictionary<string, int> mentions;

    public Quantities(SbmlFile file)
    {
        this.file = file;
        var model = file.Model;
        var reactions = SbmlFile.List(model, "listOfReactions").ToList();
        var references = reactions.SelectMany(ReferencesOf).Select(reference => reference.Element);
        IEnumerable<XElement> declared =
        [
            .. SbmlFile.List(model, "listOfSpecies"),
            .. SbmlFile.List(model, "listOfParameters"),
            .. SbmlFile.List(model, "listOfCompartments"),
            .. reactions,
            .. references.Where(reference => reference.Attribute("id") is not null && file.Level == 3),
        ];
        foreach (var element in declared)
        {
            var quantity = new Quantity(IdOf(element), element);
            if (!byId.TryAdd(quantity.Id, quantity))
            {
                throw file.Error(element, $"the id '{quantity.Id}' is used twice");
            }
        }

        AttachRules(model);
        mentions = model.Descendants(SbmlFile.MathMl + "ci").CountBy(name => name.Value.Trim()).ToDictionary();
        idCounts = model.Descendants().Attributes("id").CountBy(id => id.Value.Trim()).ToDictionary();
        names = new UniqueNames(["t", .. byId.Keys]);
        foreach (var quantity in byId.Values.Where(IsReserved))
        {
            quantity.Name = names.Fresh(quantity.Id + "_");
        }

        byId.Values.Where(quantity => quantity.Kind == "reaction").ToList().ForEach(AttachReaction);
        byId.Values.Where(quantity => quantity.Kind == "species").ToList().ForEach(AttachVolume);
    }

    /// <summary>
    /// The species, parameters, compartments, reactions and stoichiometries, and then the local parameters.
    /// </summary>
    public IEnumerable<Quantity> All => byId.Values.Concat(byId.Values.SelectMany(reaction => reaction.Locals.Values));

    /// <summary>The reactants and products of a reaction, each with the sign of its change.</summary>
    public static IEnumerable<(XElement Element, int Sign)> ReferencesOf(XElement reaction) =>
        SbmlFile.List(reaction, "listOfReactants").Select(reactant => (reactant, -1))
            .Concat(SbmlFile.List(reaction, "listOfProducts").Select(product => (product, 1)));

    /// <summary>The events that can fire, each with its assignments that have a formula.</summary>
    public static IEnumerable<(XElement Event, List<XElement> Assignments)> EventsOf(XElement model) =>
        from change in SbmlFile.List(model, "listOfEvents")
        let listed = SbmlFile.List(change, "listOfEventAssignments")
        let assignments = listed.Where(assignment => SbmlFile.MathOf(assignment) is not null).ToList()
        where assignments.Count > 0 && SbmlFile.MathOf(SbmlFile.Child(change, "trigger")) is not null
        select (change, assignments);

    /// <summary>Whether COPASI or Sweep has added it only to stand for another symbol's initial value.</summary>
    public static bool IsAlias(Quantity quantity) =>
        quantity is { MayChange: false, InitialAssignment: { Name.LocalName: "ci" } copied }
        && (Alias().IsMatch(quantity.Id) || quantity.Id == copied.Value.Trim() + InitialSuffix);

    public Quantity? Find(string id) => byId.GetValueOrDefault(id);

    public Quantity Get(string id, XElement namedAt) =>
        Find(id) ?? throw file.Error(namedAt, $"{Spelling.Quote(id)} is not defined");

    /// <summary>The quantity that an attribute of an element names.</summary>
    public Quantity NamedBy(XElement element, string attribute) => Get(file.Required(element, attribute), element);

    /// <summary>How often the formulas of the file name a quantity.</summary>
    public int MentionsOf(Quantity quantity) => mentions.GetValueOrDefault(quantity.Id);

    /// <summary>A name that nothing else has.</summary>
    public string Fresh(string wanted) => names.Fresh(wanted);

    /// <summary>
    /// A function's name is reserved too where the quantity could be written as a call, as <c>exp(0)</c>.
    /// </summary>
    private static bool IsReserved(Quantity quantity) =>
        quantity.Id == "t" || Token.IsReservedWord(quantity.Id)
            || (Functions.Contains(quantity.Id) && quantity.Id != "pi" && quantity.MayChange);

    private string IdOf(XElement element)
    {
        var id = file.Required(element, "id");
        var form = $"up to {Spelling.Count(ModelLimits.NameLength)} letters, digits and '_'";
        return Identifier().IsMatch(id)
            ? id
            : throw file.Error(element, $"{Spelling.Quote(id)} is not an id of {form}");
    }

    private void AttachRules(XElement model)
    {
        foreach (var rule in SbmlFile.List(model, "listOfRules").Where(rule => SbmlFile.MathOf(rule) is not null))
        {
            var quantity = NamedBy(rule, "variable");
            if ((quantity.Rule ?? quantity.RateRule) is not null)
            {
                throw file.Error(rule, $"'{quantity.Id}' has two rules");
            }

            if (rule.Name.LocalName == "rateRule")
            {
                quantity.RateRule = SbmlFile.MathOf(rule);
            }
            else
            {
                quantity.Rule = SbmlFile.MathOf(rule);
            }
        }

        foreach (var assignment in SbmlFile.List(model, "listOfInitialAssignments"))
        {
            NamedBy(assignment, "symbol").InitialAssignment = SbmlFile.MathOf(assignment);
        }

        foreach (var assignment in EventsOf(model).SelectMany(change => change.Assignments))
        {
            var target = NamedBy(assignment, "variable");
            target.IsSetByEvent = true;
            if (target.Rule is not null || target.Kind == "reaction")
            {
                throw file.Error(assignment, $"an event cannot set '{target.Id}', because a formula gives it");
            }
        }

        var changed = SbmlFile.List(model, "listOfReactions")
            .Where(reaction => SbmlFile.MathOf(SbmlFile.Child(reaction, "kineticLaw")) is not null);
        foreach (var (reference, _) in changed.SelectMany(ReferencesOf))
        {
            var species = NamedBy(reference, "species");
            species.Reacts = !SbmlFile.Flag(species.Element, "boundaryCondition")
                && !SbmlFile.Flag(species.Element, "constant");
            if (species.Reacts && (species.Rule ?? species.RateRule) is not null)
            {
                throw file.Error(
                    reference, $"both a rule and a reaction change '{species.Id}'", "make it a boundary species");
            }
        }
    }

    private void AttachReaction(Quantity reaction)
    {
        var law = SbmlFile.Child(reaction.Element, "kineticLaw");
        reaction.Rule = SbmlFile.MathOf(law);
        foreach (var parameter in SbmlFile.List(law, "listOfParameters")
            .Concat(SbmlFile.List(law, "listOfLocalParameters")))
        {
            var local = new Quantity(IdOf(parameter), parameter);
            local.Name = names.Fresh(
                idCounts[local.Id] > 1 || IsReserved(local) ? $"{reaction.Id}_{local.Id}" : local.Id);
            reaction.Locals[local.Id] = local;
        }
    }

    private void AttachVolume(Quantity species)
    {
        var compartment = NamedBy(species.Element, "compartment");
        if (!SbmlFile.Flag(species.Element, "hasOnlySubstanceUnits")
            && file.Number(compartment.Element, "spatialDimensions") != 0)
        {
            species.Volume = compartment;
            species.AmountName = compartment.MayChange && (species.Rule ?? species.RateRule) is null
                ? names.Fresh(species.Id + "_amount")
                : null;
        }
    }

    [GeneratedRegex("^[A-Za-z_][A-Za-z0-9_]{0,99}$")]
    private static partial Regex Identifier();

    [GeneratedRegex("^(ModelValue|Metabolite|Compartment)_[0-9]+$")]
    private static partial Regex Alias();
}
