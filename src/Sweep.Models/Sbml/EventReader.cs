using System.Xml.Linq;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>Reads the events of an SBML file, and tells what their formulas depend on.</summary>
internal sealed class EventReader(SbmlFile file, Quantities quantities, Values values)
{
    private readonly Dictionary<string, Quantity> byName = quantities.All.ToDictionary(quantity => quantity.Name);

    /// <summary>The events by their priorities, the highest first.</summary>
    public List<SbmlEvent> ReadAll()
    {
        var listed = Quantities.EventsOf(file.Model).ToList();
        if (listed.Count > ModelLimits.SbmlEvents)
        {
            var limit = $"the limit of {Spelling.Count(ModelLimits.SbmlEvents)} events";
            throw file.Error(listed[ModelLimits.SbmlEvents].Event, $"the model has more than {limit}");
        }

        return [.. listed.Select(each => Read(each.Event, each.Assignments)).OrderByDescending(each => each.Rank)];
    }

    /// <summary>The quantity that a variable stands for, if any.</summary>
    public Quantity? QuantityOf(Expr variable) => byName.GetValueOrDefault(variable.Name);

    /// <summary>Whether nothing can change a formula during a run.</summary>
    public bool IsFixed(Expr formula) => Reads([formula]).Count == 0;

    /// <summary>The moment at which a trigger such as <c>t &gt;= T</c> turns true, if nothing can move it.</summary>
    public Expr? TimeOf(Expr trigger) => trigger.Op switch
    {
        Op.Less or Op.LessOrEqual or Op.Equal when trigger[1].Equals(Expr.Time) && IsFixed(trigger[0]) => trigger[0],
        Op.Equal when trigger[0].Equals(Expr.Time) && IsFixed(trigger[1]) => trigger[1],
        _ => null,
    };

    /// <summary>A formula's value at the start, with every parameter as the file gives it.</summary>
    public double NumberOf(Expr formula) => ExprGraph.Evaluate([formula], variable =>
    {
        var quantity = byName.GetValueOrDefault(variable.Name.Split('(')[0]);
        return quantity is not null ? values.NumberAtStart(quantity) : variable.Equals(Expr.Time) ? 0 : double.NaN;
    })[0];

    /// <summary>SBML sets the amount of a species by the old volume. A concentration then follows the new.</summary>
    private static Expr Held(Quantity target, Expr value, OrderedDictionary<Quantity, Expr> set) => target switch
    {
        { AmountName: not null, Volume: { } volume } => value * volume.Symbol,
        { Volume: { } volume } when set.TryGetValue(volume, out var size) => value * volume.Symbol / size,
        _ => value,
    };

    private SbmlEvent Read(XElement element, List<XElement> assignments)
    {
        var delay = SbmlFile.Child(element, "delay");
        if (SbmlFile.MathOf(delay) is { } wait && !values.Now(wait).IsZero)
        {
            throw file.Unsupported(delay!, "an event with a delay", "put the delay into its trigger");
        }

        var set = new OrderedDictionary<Quantity, Expr>();
        foreach (var assignment in assignments)
        {
            set[quantities.NamedBy(assignment, "variable")] = values.Now(SbmlFile.MathOf(assignment)!);
        }

        foreach (var species in quantities.All.Where(each => each is { RateRule: not null, Volume: not null }))
        {
            if (set.ContainsKey(species.Volume!))
            {
                set.TryAdd(species, species.Symbol);
            }
        }

        var trigger = values.Now(SbmlFile.MathOf(SbmlFile.Child(element, "trigger"))!);
        var priority = SbmlFile.MathOf(SbmlFile.Child(element, "priority"));
        var held = new OrderedDictionary<Quantity, Expr>(
            set.Select(pair => KeyValuePair.Create(pair.Key, Held(pair.Key, pair.Value, set))));
        return new SbmlEvent(element, trigger, held)
        {
            Priority = priority is null ? null : values.Now(priority),
            Rank = priority is null ? double.NegativeInfinity : values.NumberAtStart(priority),
            TriggerReads = Reads([trigger]),
            ValueReads = Reads(held.Values),
        };
    }

    /// <summary>Time, and what else can change, that formulas read directly or through rules.</summary>
    private HashSet<string> Reads(IEnumerable<Expr> formulas)
    {
        var seen = new HashSet<Expr>();
        var reads = new HashSet<string>();
        for (var pending = new Stack<Expr>(formulas); pending.TryPop(out var formula);)
        {
            foreach (var variable in ExprGraph.Variables(formula).Where(seen.Add))
            {
                var quantity = QuantityOf(variable);
                if (quantity?.Rule is not null || quantity?.AmountName is not null)
                {
                    pending.Push(quantity.Rule is null ? quantity.Volume!.Symbol : values.RuleOf(quantity));
                }

                if (variable.Equals(Expr.Time) || quantity is { Rule: null, MayChange: true })
                {
                    reads.Add(quantity?.Holder ?? variable.Name);
                }
            }
        }

        return reads;
    }
}
