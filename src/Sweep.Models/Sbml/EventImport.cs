using System.Xml.Linq;
using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>
/// Writes SBML's events in the model language. Events of one moment run there in the order of their lines, each seeing
/// what the last has set, so where SBML asks for something else that is spelled out with extra parameters.
/// </summary>
internal sealed class EventImport(SbmlFile file, Quantities quantities, Values values, ModelText text)
{
    private readonly Dictionary<string, Quantity> byName = quantities.All.ToDictionary(quantity => quantity.Name);
    private readonly Dictionary<Quantity, (string Value, string Flag)> overrides = [];
    private List<SbmlEvent> events = [];
    private HashSet<string> written = [];

    /// <summary>The parameters that only count off the times of a repeating event, which needs none here.</summary>
    public HashSet<Quantity> Counters { get; } = [];

    /// <summary>Whether an event may make a quantity negative, as far as can be told.</summary>
    public bool MayTurnNegative(Quantity quantity)
    {
        // A parameter that starts at zero or above has that as its range, unless events set it.
        Interval RangeOf(Expr variable) => variable.Equals(Expr.Time) || (NumberOf(variable) >= 0
            && (variable.Equals(quantity.Symbol) || variable.Name.EndsWith(')')
                || byName.GetValueOrDefault(variable.Name)
                    is { MayChange: false, InitialAssignment: null, AmountName: null }))
            ? Interval.NonNegative
            : Interval.Any;

        return quantity.IsSetByEvent && events.SelectMany(change => change.Assignments)
            .Any(pair => pair.Target == quantity && !(Interval.Of([pair.Value], RangeOf)[pair.Value].Low >= 0));
    }

    /// <summary>The formula of a quantity that follows its initial assignment until an event sets it.</summary>
    public Expr Overridden(Quantity quantity, Expr initial) =>
        overrides.TryGetValue(quantity, out var names)
            ? Expr.If(Expr.Variable(names.Flag), Expr.Variable(names.Value), initial)
            : initial;

    public void Write()
    {
        events = [.. Quantities.EventsOf(file.Model).Select(change => Read(change.Event, change.Assignments))
            .OrderByDescending(change => change.Rank)];
        if (events.Count > ModelLimits.SbmlEvents)
        {
            throw file.Error(
                events[^1].Element,
                $"the model has more than the limit of {Text.Spelling.Count(ModelLimits.SbmlEvents)} events");
        }

        written = [.. events.SelectMany(change => change.Writes)];
        var together = events.Select(
            (change, at) => events.Take(at).Where(other => MayCoincide(change, other)).ToList()).ToList();
        var heads = events.ConvertAll(HeadOf);
        foreach (var (change, earlier, head) in events.Zip(together, heads))
        {
            CheckOrder(change, earlier);
            if (change.UsesEarlierValues && earlier.Exists(other => change.ValueReads.Overlaps(other.Writes)))
            {
                Capture(change, head.Parts);
            }
        }

        foreach (var (change, earlier, head) in events.Zip(together, heads))
        {
            var isCancellable = !change.IsPersistent
                && earlier.Exists(other => change.TriggerReads.Overlaps(other.Writes));
            var guard = isCancellable ? head.Guard & change.Trigger : head.Guard;
            var assignments = change.Assignments.Where(
                pair => !Counters.Contains(pair.Target)).SelectMany(pair => Lower(pair.Target, pair.Value));
            var title = SbmlFile.OneLine(
                (change.Element.Attribute("name") ?? change.Element.Attribute("id"))?.Value ?? "");
            Add(
                head.Parts,
                assignments.Select(pair => (pair.Name, Expr.If(guard, pair.Value, Expr.Variable(pair.Name)))),
                title);
        }
    }

    private static IEnumerable<Expr> Conjuncts(Expr condition) =>
        ExprGraph.InOrder(
            [condition], node => node.Op != Op.And).SelectMany(node => node.Operands.ToArray()).Append(condition)
            .Where(node => node.Op != Op.And);

    private SbmlEvent Read(XElement element, List<XElement> assignments)
    {
        var delay = SbmlFile.Child(element, "delay");
        if (SbmlFile.MathOf(delay) is { } wait && !values.Now(wait).IsZero)
        {
            throw file.Unsupported(delay!, "an event with a delay", "put the delay into its trigger");
        }

        var trigger = values.Now(SbmlFile.MathOf(SbmlFile.Child(element, "trigger"))!);
        var priority = SbmlFile.MathOf(SbmlFile.Child(element, "priority"));
        var set = assignments.ConvertAll(
            each => (Target: quantities.NamedBy(each, "variable"), Value: values.Now(SbmlFile.MathOf(each)!)));

        // SBML sets the amount of a species by the old volume. A concentration then follows the new one.
        var diluted = quantities.All.Where(
            species => species.RateRule is not null && set.Exists(pair => pair.Target == species.Volume));
        var held = set.UnionBy(
            diluted.Select(species => (Target: species, Value: species.Symbol)), pair => pair.Target).Select(pair =>
            pair.Target.AmountName is not null ? pair with { Value = pair.Value * pair.Target.Volume!.Symbol }
            : set.Find(
                other => other.Target == pair.Target.Volume) is ({ } volume, var size) ? pair with { Value =
                    pair.Value * volume.Symbol / size }
            : pair).ToList();
        return new SbmlEvent(element, trigger, held)
        {
            Priority = priority is null ? null : values.Now(priority),
            Rank = priority is null ? double.NegativeInfinity : values.NumberAtStart(priority),
            TriggerReads = Reads(trigger),
            ValueReads = Reads([.. held.Select(pair => pair.Value)]),
        };
    }

    /// <summary>
    /// Time, and the states and parameters that can change, which formulas read directly or through rules.
    /// </summary>
    private HashSet<string> Reads(params Expr[] formulas)
    {
        var seen = new HashSet<string>();
        var reads = new HashSet<string>();
        for (var pending = new Stack<Expr>(formulas); pending.TryPop(out var formula);)
        {
            foreach (var name in ExprGraph.Variables(formula).Select(variable => variable.Name).Where(seen.Add))
            {
                var quantity = byName.GetValueOrDefault(name);
                if (quantity?.Rule is not null || quantity?.AmountName is not null)
                {
                    pending.Push(quantity.Rule is null ? quantity.Volume!.Symbol : values.RuleOf(quantity));
                }

                if (name == "t" || quantity is { Rule: null, MayChange: true })
                {
                    reads.Add(quantity?.Holder ?? name);
                }
            }
        }

        return reads;
    }

    /// <summary>
    /// Triggers meet only by design: at the start, after a jump, at one time, or at one level of one formula.
    /// </summary>
    private bool MayCoincide(SbmlEvent a, SbmlEvent b)
    {
        if (TimeOf(a.Trigger) is { IsConstant: true } first && TimeOf(b.Trigger) is { IsConstant: true } second)
        {
            return first.Value == second.Value;
        }

        static HashSet<Expr> Sides(Expr trigger) => [.. ExprGraph.InOrder([trigger])
            .Where(
                node => node.Op is Op.Less or Op.LessOrEqual
                    or Op.Equal).Select(node => node[0] - node[1]).Append(trigger)];

        return (a.FiresAtStart && b.FiresAtStart) || (a.TriggerReads.Contains("t") && b.TriggerReads.Contains("t"))
            || (a.TriggerReads.Overlaps(written) && b.TriggerReads.Overlaps(written))
            || Sides(a.Trigger).Overlaps(Sides(b.Trigger));
    }

    /// <summary>Refuses events whose order matters and is not fixed by numbers.</summary>
    private void CheckOrder(SbmlEvent change, List<SbmlEvent> earlier)
    {
        const string Advice = "give the events different numbers as priorities, or merge them";
        foreach (var other in earlier.Where(other => change.ConflictsWith(other)
            && (change.Priority ?? other.Priority) is not null))
        {
            if (change.Priority is { IsConstant: false } || other.Priority is { IsConstant: false })
            {
                throw file.Unsupported(
                    change.Element, "events whose order depends on a priority that is a formula", Advice);
            }

            if (change.Rank == other.Rank)
            {
                throw file.Unsupported(change.Element, "events of equal priority, whose order is random", Advice);
            }
        }

        // An event that another sets off runs here after all that are waiting, and in SBML before those of lower
        // priority.
        if (events.Exists(urgent => urgent.Rank > change.Rank && change.Priority is not null
            && urgent.ConflictsWith(change)
            && earlier.Exists(
                cause => cause != urgent && urgent.TriggerReads.Overlaps(cause.Writes)
                    && !cause.Trigger.Equals(urgent.Trigger))))
        {
            throw file.Unsupported(
                change.Element, "an event that must wait for one which another event sets off", Advice);
        }

        // Triggers are looked at here after all the events of a moment, and in SBML after each.
        var flipping = events.Where(other => other != change && change.TriggerReads.Overlaps(other.Writes));
        if (flipping.GroupBy(other => other.Trigger).Any(together => together.Count() > 1
            && together.SelectMany(other => other.Writes).Where(change.TriggerReads.Contains).CountBy(name => name)
                .Any(name => name.Value > 1)))
        {
            throw file.Unsupported(
                change.Element, "a trigger that several events of one moment may turn off and on", Advice);
        }
    }

    /// <summary>
    /// The moment at which a trigger such as <c>t &gt;= T</c> turns true, if no event or state can move it.
    /// </summary>
    private Expr? TimeOf(Expr trigger) =>
        trigger.Op is Op.Less or Op.LessOrEqual or Op.Equal && trigger[1].Equals(Expr.Time) ? Fixed(trigger[0])
        : trigger.Op == Op.Equal && trigger[0].Equals(Expr.Time) ? Fixed(trigger[1])
        : null;

    private Expr? Fixed(Expr formula) => Reads(formula).Count == 0 ? formula : null;

    private double NumberOf(Expr formula) => ExprGraph.Evaluate([formula], variable =>
        byName.GetValueOrDefault(
            variable.Name.Replace("(0)", "", StringComparison.Ordinal)) is { } quantity ? values.NumberAtStart(quantity)
        : variable.Equals(Expr.Time) ? 0 : double.NaN)[0];

    /// <summary>
    /// What stands before the colon of an event, and any condition that its assignments must then test.
    /// </summary>
    private (object[] Parts, Expr Guard) HeadOf(SbmlEvent change)
    {
        var trigger = change.Trigger;
        bool IsInRun(Expr time) => NumberOf(time) > 0 || (NumberOf(time) == 0 && change.FiresAtStart);

        if (Conjuncts(trigger).FirstOrDefault(part => part.Op == Op.Equal && TimeOf(part) is not null) is { } moment)
        {
            var rest = Conjuncts(trigger).Where(part => !part.Equals(moment)).Aggregate(
                Expr.One, (all, part) => all & part);
            return IsInRun(TimeOf(moment)!) ? (["at ", TimeOf(moment)!], rest) : (["when ", Expr.Zero], Expr.One);
        }

        if (trigger.Op == Op.LessOrEqual && TimeOf(trigger) is { } time && IsInRun(time))
        {
            return (["at ", time], Expr.One);
        }

        if (ScheduleOf(change) is var (counter, interval) && values.InitialOf(counter) is var first && IsInRun(first))
        {
            Counters.Add(counter);
            return (first.Equals(interval) ? ["every ", interval] : ["every ", interval, " from ", first], Expr.One);
        }

        if (change.FiresAtStart || (change.TriggerReads.IsSubsetOf(["t"]) && NumberOf(trigger) == 0))
        {
            return (["when ", trigger], Expr.One);
        }

        var armed = quantities.Fresh(
            (change.Element.Attribute("id") is { } id
                && id.Value.All(char.IsAsciiLetterOrDigit) ? "armed_" + id.Value : "armed"));
        text.Define(armed, 0, "1 once the condition of its event has been false");
        Add(["when ", !trigger], [(armed, Expr.One)], "");
        return (["when ", trigger & Expr.Variable(armed)], Expr.One);
    }

    /// <summary>
    /// The parameter and the step of an event of the form <c>when t &gt;= next: next = next + step</c>.
    /// </summary>
    private (Quantity Counter, Expr Interval)? ScheduleOf(SbmlEvent change)
    {
        var trigger = change.Trigger;
        if (trigger.Op != Op.LessOrEqual || !trigger[1].Equals(Expr.Time)
            || byName.GetValueOrDefault(trigger[0].Name) is not { IsState: false } counter
            || change.Assignments.Count < 2
            || change.Assignments.Find(pair => pair.Target == counter).Value is not { Op: Op.Add } next)
        {
            return null;
        }

        // Only its trigger and its own step may read it, and nothing else may set it.
        var isPrivate = quantities.MentionsOf(counter) == 2
            && events.Count(other => other.Writes.Contains(counter.Holder)) == 1;
        var step = next[0].Equals(counter.Symbol) ? next[1] : next[1].Equals(counter.Symbol) ? next[0] : null;
        return isPrivate && step is not null && Fixed(step) is not null && NumberOf(step) > 0 ? (counter, step) : null;
    }

    /// <summary>Takes an event's values in an event of its own, which comes before all that set anything.</summary>
    private void Capture(SbmlEvent change, object[] head)
    {
        var kept = new List<(string, Expr)>();
        foreach (var (at, (target, value)) in change.Assignments.Index()
            .Where(pair => !pair.Item.Value.IsConstant && !Counters.Contains(pair.Item.Target)).ToList())
        {
            var name = quantities.Fresh(target.Holder + "_next");
            text.Define(name, 0, "a value that is taken before other events of the same moment run", " in [-inf, inf]");
            kept.Add((name, value));
            change.Assignments[at] = (target, Expr.Variable(name));
        }

        Add(head, kept, "");
    }

    /// <summary>
    /// An event cannot set a formula, so one that starts as a formula is switched over to a parameter.
    /// </summary>
    private IEnumerable<(string Name, Expr Value)> Lower(Quantity target, Expr value)
    {
        if (target.IsState || values.InitialOf(target).IsConstant)
        {
            return [(target.Holder, value)];
        }

        if (!overrides.TryGetValue(target, out var names))
        {
            overrides[target] =
                names = (quantities.Fresh(target.Holder + "_set"), quantities.Fresh(target.Holder + "_is_set"));
            text.Define(names.Value, 0, $"the value that an event has given to {target.Holder}", " in [-inf, inf]");
            text.Define(names.Flag, 0, $"1 once an event has set {target.Holder}");
        }

        return [(names.Value, value), (names.Flag, Expr.One)];
    }

    private void Add(object[] head, IEnumerable<(string Name, Expr Value)> assignments, string comment)
    {
        object[] parts = [.. assignments.SelectMany((pair, i) =>
            new object[] { $"{(i == 0 ? ":" : ",")} {pair.Name} = ", pair.Value })];
        if (parts.Length > 0)
        {
            text.Add(Section.Events, comment, [.. head, .. parts]);
        }
    }
}
