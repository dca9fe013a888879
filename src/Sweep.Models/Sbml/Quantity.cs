using System.Xml.Linq;
using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>
/// A compartment, species, parameter, stoichiometry or reaction of an SBML file, and what decides its value.
/// </summary>
internal sealed class Quantity(string id, XElement element)
{
    public string Id { get; } = id;

    public XElement Element => element;

    public string Kind => element.Name.LocalName;

    /// <summary>Its name in the model language.</summary>
    public string Name { get; set; } = id;

    public Expr Symbol => Expr.Variable(Name);

    /// <summary>The formula of its assignment rule or, for a reaction, of its kinetic law.</summary>
    public XElement? Rule { get; set; }

    public XElement? RateRule { get; set; }

    public XElement? InitialAssignment { get; set; }

    /// <summary>Whether a reaction changes it.</summary>
    public bool Reacts { get; set; }

    public bool IsSetByEvent { get; set; }

    /// <summary>Its compartment, if it is a species whose id means a concentration.</summary>
    public Quantity? Volume { get; set; }

    /// <summary>The parameters that a reaction has to itself, by their ids.</summary>
    public Dictionary<string, Quantity> Locals { get; } = [];

    /// <summary>The name of its amount, which is kept in place of a concentration where the volume changes.</summary>
    public string? AmountName { get; set; }

    /// <summary>The state or parameter that holds it.</summary>
    public string Holder => AmountName ?? Name;

    public bool IsState => Rule is null && (Reacts || RateRule is not null);

    public bool MayChange => Rule is not null || IsState || IsSetByEvent;

    /// <summary>Its SBML name, if that says more than its id.</summary>
    public string Title => SbmlName.Replace(' ', '_') == Id ? "" : SbmlName;

    private string SbmlName => SbmlFile.OneLine(element.Attribute("name")?.Value ?? "");
}
