using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>
/// Writes SBML's events in the model language. Events of one moment run there in the order of their lines, each seeing
/// what the last has set, so where SBML asks for something else that is spelled out with extra parameters.
/// </summary>
internal sealed class EventImport(SbmlFile file, Quantities quantities, Values values, ModelText text)
{
    private const string AnyNumber = " in [-inf, inf]";

    private readonly EventReader reader = new(file, quantities, values);
    private readonly Dictionary<Quantity, (string Value, string Flag)> overrides = [];
    private List<SbmlEvent> events = [];

    /// <summary>The parameters that only count off the times of a repeating event, which needs none here.</summary>
    public HashSet<Quantity> Counters { get; } = [];

    public void Write()
    {
        events = reader.ReadAll();
        var before = events.ConvertAll(new EventOrder(file, reader, events).Before);
        var heads = events.ConvertAll(HeadOf);
        foreach (var (change, earlier, head) in events.Zip(before, heads))
        {
            if (change.UsesEarlierValues && earlier.Exists(other => change.ValueReads.Overlaps(other.Writes)))
            {
                Capture(change, head);
            }
        }

        foreach (var (change, earlier, head) in events.Zip(before, heads))
        {
            var mayTurnFalse = earlier.Exists(other => change.TriggerReads.Overlaps(other.Writes));
            var guard = mayTurnFalse && !change.IsPersistent ? head.Guard & change.Trigger : head.Guard;
            var assignments = change.Assignments.SelectMany(pair => Lower(pair.Key, pair.Value))
                .Select(pair => pair with { Value = Expr.If(guard, pair.Value, pair.Target) });
            Add(head, assignments, change.Title);
        }
    }

    /// <summary>Whether an event may make a quantity negative, as far as can be told.</summary>
    public bool MayTurnNegative(Quantity quantity)
    {
        // A parameter that starts at zero or above has that as its range, unless events set it.
        bool KeepsSign(Expr variable) => variable.Equals(quantity.Symbol) || variable.Equals(Expr.Time)
            || variable.Name.EndsWith(')')
            || reader.QuantityOf(variable) is { MayChange: false, InitialAssignment: null, AmountName: null };
        Interval RangeOf(Expr variable) =>
            KeepsSign(variable) && reader.NumberOf(variable) >= 0 ? Interval.NonNegative : Interval.Any;

        var given = events.Select(change => change.Assignments.GetValueOrDefault(quantity)).OfType<Expr>();
        return quantity.IsSetByEvent && given.Any(value => Interval.Of([value], RangeOf)[value].Low < 0);
    }

    /// <summary>The formula of a quantity that follows its initial assignment until an event sets it.</summary>
    public Expr Overridden(Quantity quantity, Expr initial) => overrides.TryGetValue(quantity, out var names)
        ? Expr.If(Expr.Variable(names.Flag), Expr.Variable(names.Value), initial)
        : initial;

    private static List<Expr> Conjuncts(Expr condition)
    {
        var joins = ExprGraph.InOrder([condition], node => node.Op != Op.And);
        var parts = joins.SelectMany(join => join.Operands.ToArray()).Append(condition);
        return [.. parts.Where(part => part.Op != Op.And)];
    }

    private Head HeadOf(SbmlEvent change)
    {
        bool IsInRun(Expr time) => change.FiresAtStart ? reader.NumberOf(time) >= 0 : reader.NumberOf(time) > 0;

        var trigger = change.Trigger;
        var conjuncts = Conjuncts(trigger);
        if (conjuncts.Find(part => part.Op == Op.Equal && reader.TimeOf(part) is not null) is { } equality)
        {
            var moment = reader.TimeOf(equality)!;
            var rest = conjuncts.Except([equality]).Aggregate(Expr.One, (all, part) => all & part);
            return IsInRun(moment) ? new Head("at ", moment) { Guard = rest } : new Head("when ", Expr.Zero);
        }

        if (trigger.Op == Op.LessOrEqual && reader.TimeOf(trigger) is { } time && IsInRun(time))
        {
            return new Head("at ", time);
        }

        if (ScheduleOf(change) is var (counter, interval) && values.InitialOf(counter) is var first && IsInRun(first))
        {
            Counters.Add(counter);
            change.Assignments.Remove(counter);
            return first.Equals(interval) ? new("every ", interval) : new("every ", interval, " from ", first);
        }

        if (change.FiresAtStart || (change.TriggerReads.IsSubsetOf(["t"]) && reader.NumberOf(trigger) == 0))
        {
            return new Head("when ", trigger);
        }

        var armed = Expr.Variable(quantities.Fresh("armed"));
        text.Define(armed.Name, 0, "1 once the condition of its event has been false");
        Add(new Head("when ", !trigger), [new Assignment(armed, Expr.One)]);
        return new Head("when ", trigger & armed);
    }

    /// <summary>The parameter and the step of an event such as <c>when t &gt;= next: next = next + step</c>.</summary>
    private (Quantity Counter, Expr Interval)? ScheduleOf(SbmlEvent change)
    {
        var trigger = change.Trigger;
        var isAfterTime = trigger.Op == Op.LessOrEqual && trigger[1].Equals(Expr.Time);
        var counter = isAfterTime ? reader.QuantityOf(trigger[0]) : null;
        if (counter is not { IsState: false } || change.Assignments.Count < 2
            || change.Assignments.GetValueOrDefault(counter) is not { Op: Op.Add } next)
        {
            return null;
        }

        // Only its trigger and its own step may read it, and nothing else may set it.
        var isPrivate = quantities.MentionsOf(counter) == 2 && next.Operands.Contains(counter.Symbol)
            && events.Count(other => other.Assignments.ContainsKey(counter)) == 1;
        var step = next[0].Equals(counter.Symbol) ? next[1] : next[0];
        return isPrivate && reader.IsFixed(step) && reader.NumberOf(step) > 0 ? (counter, step) : null;
    }

    /// <summary>Takes an event's values in an event of its own, which comes before all that set anything.</summary>
    private void Capture(SbmlEvent change, Head head)
    {
        var kept = new List<Assignment>();
        foreach (var (target, value) in change.Assignments.Where(pair => !pair.Value.IsConstant).ToList())
        {
            var holder = Expr.Variable(quantities.Fresh(target.Holder + "_next"));
            text.Define(holder.Name, 0, "a value that is taken before other events of the same moment run", AnyNumber);
            kept.Add(new Assignment(holder, value));
            change.Assignments[target] = holder;
        }

        Add(head, kept);
    }

    /// <summary>An event cannot set a formula, so what starts as one is switched over to a parameter.</summary>
    private Assignment[] Lower(Quantity target, Expr value)
    {
        var name = target.Holder;
        if (target.IsState || values.InitialOf(target).IsConstant)
        {
            return [new(Expr.Variable(name), value)];
        }

        if (!overrides.TryGetValue(target, out var names))
        {
            overrides[target] = names = (quantities.Fresh(name + "_set"), quantities.Fresh(name + "_is_set"));
            text.Define(names.Value, 0, $"the value that an event has given to {name}", AnyNumber);
            text.Define(names.Flag, 0, $"1 once an event has set {name}");
        }

        return [new(Expr.Variable(names.Value), value), new(Expr.Variable(names.Flag), Expr.One)];
    }

    private void Add(Head head, IEnumerable<Assignment> assignments, string comment = "")
    {
        var parts = new List<object>();
        foreach (var (target, value) in assignments)
        {
            parts.AddRange($"{(parts.Count == 0 ? ':' : ',')} {target.Name} = ", value);
        }

        if (parts.Count > 0)
        {
            text.Add(Section.Events, comment, [.. head.Parts, .. parts]);
        }
    }

    /// <summary>The words and formulas before the colon of an event.</summary>
    private sealed record Head(params object[] Parts)
    {
        /// <summary>A condition that its assignments must still test.</summary>
        public Expr Guard { get; init; } = Expr.One;
    }
}
