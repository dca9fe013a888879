using System.Xml.Linq;
using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>An event of an SBML file, with what it reads and sets by the names of the states and parameters.</summary>
internal sealed record SbmlEvent(XElement Element, Expr Trigger, OrderedDictionary<Quantity, Expr> Assignments)
{
    /// <summary>Whether it fires at the start if its trigger is true there.</summary>
    public bool FiresAtStart => !SbmlFile.Flag(SbmlFile.Child(Element, "trigger"), "initialValue", otherwise: true);

    /// <summary>Whether it still fires if an earlier event of the same moment makes its trigger false.</summary>
    public bool IsPersistent => SbmlFile.Flag(SbmlFile.Child(Element, "trigger"), "persistent", otherwise: true);

    /// <summary>Whether its values are taken before any event of the same moment has run.</summary>
    public bool UsesEarlierValues => SbmlFile.Flag(Element, "useValuesFromTriggerTime", otherwise: true);

    /// <summary>The formula by which it is ordered among the events of one moment, the largest first.</summary>
    public Expr? Priority { get; init; }

    /// <summary>The number of its priority at the start, or minus infinity if it has none.</summary>
    public double Rank { get; init; }

    public string Title => SbmlFile.OneLine((Element.Attribute("name") ?? Element.Attribute("id"))?.Value ?? "");

    public HashSet<string> TriggerReads { get; init; } = [];

    public HashSet<string> ValueReads { get; init; } = [];

    public IEnumerable<string> Writes => Assignments.Keys.Select(target => target.Holder);

    /// <summary>Whether it could matter which of two events runs first.</summary>
    public bool ConflictsWith(SbmlEvent other) => Affects(other) || other.Affects(this);

    private bool Affects(SbmlEvent other) => Writes.Intersect(other.Writes).Any()
        || (!other.UsesEarlierValues && other.ValueReads.Overlaps(Writes))
        || (!other.IsPersistent && other.TriggerReads.Overlaps(Writes));
}
