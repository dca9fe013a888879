using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>Binds the events of a model, and its period.</summary>
internal sealed class Events(ScopeBinder binder)
{
    private readonly OrderedDictionary<Expr, Parameter> parameters = [];
    private readonly List<(Formula Written, Expr Bound, string Role)> times = [];
    private int assignments;

    public List<ModelEvent> All { get; } = [];

    /// <summary>The parameters that events set.</summary>
    public IReadOnlyList<Parameter> Parameters => parameters.Values;

    public Expr? Period { get; private set; }

    private Indices Indices => binder.Indices;

    /// <summary>Adds the period or an event: one for each label of any indices in its time or condition.</summary>
    public void Add(Statement statement)
    {
        if (statement.Event is not { } clause)
        {
            Period = BindTime(statement.Value, IndexValues.None, "the period", mayBeZero: false);
            return;
        }

        var free = Indices.FreeIn(statement.Value).Union(clause.From is null ? [] : Indices.FreeIn(clause.From));
        foreach (var values in Indices.Over(free, IndexValues.None))
        {
            var change = new ModelEvent(statement.Place, Assignments(clause, values));
            if (clause.Keyword == "every")
            {
                var interval = BindTime(statement.Value, values, "the interval of an event", mayBeZero: false);
                var first = clause.From is null ? interval : BindTime(clause.From, values, "the time of an event");
                All.Add(change with { Time = first, Interval = interval });
            }
            else
            {
                All.Add((clause.Keyword == "at" ? statement.Value : MomentOf(statement.Value, binder.Scope)) is { } time
                    ? change with { Time = BindTime(time, values, "the time of an event") }
                    : change with { Condition = binder.BindRightSide(statement.Value, values) });
            }
        }
    }

    /// <summary>
    /// The time in a condition such as <c>t == 30</c>, which no step of a solver would see turn true.
    /// </summary>
    public static Formula? MomentOf(Formula condition, Scope scope)
    {
        var time = condition.WithoutBrackets switch
        {
            Chain { Operators: ["=="], Operands: [Reference { Name: "t" }, var right] } => right,
            Chain { Operators: ["=="], Operands: [var left, Reference { Name: "t" }] } => left,
            _ => null,
        };
        return time is not null && scope.FirstMovingPart(time) is null ? time : null;
    }

    /// <summary>Refuses a time that an event could move, once all the events are known.</summary>
    public void CheckTimes()
    {
        var moved = ExprGraph.Dependents([.. times.Select(time => time.Bound)], parameters.ContainsKey);
        foreach (var (written, bound, role) in times.Where(time => moved.Contains(time.Bound)))
        {
            var name = ExprGraph.Variables(bound).First(parameters.ContainsKey).Name;
            throw written.Place.Error(
                $"{role} cannot use '{name}', which an event sets", $"write a condition, as in when t >= {name}");
        }
    }

    private Expr BindTime(Formula written, IndexValues values, string role, bool mayBeZero = true)
    {
        var time = binder.BindFixed(written, values, role);
        if (time.IsConstant && !(double.IsFinite(time.Value) && (mayBeZero ? time.Value >= 0 : time.Value > 0)))
        {
            throw written.Place.Error(
                $"{role} must be a finite number {(mayBeZero ? "that is not negative" : "above 0")}");
        }

        times.Add((written, time, role));
        return time;
    }

    private List<Assignment> Assignments(EventClause clause, IndexValues outer)
    {
        var targets = new OrderedDictionary<Expr, Expr>();
        foreach (var (target, formula) in clause.Assignments)
        {
            var named = binder.Scope.Find(target.Head) ?? throw binder.Scope.Undefined(target, []);
            var free = Indices.MentionedIn(target.OwnSubscripts).Where(index => outer.Find(index) is null);
            foreach (var values in Indices.Over(free, outer))
            {
                if (++assignments > ModelLimits.EventAssignments)
                {
                    throw ModelLimits.Exceeded(target.Place, ModelLimits.EventAssignments, "assignments in events");
                }

                var input = InputOf(named, binder.ElementOf(named.Shape, target, values), target.Place);
                var value = binder.BindRightSide(formula, values);
                if (value.IsConstant)
                {
                    input.Check(value.Value, formula.Place);
                }

                if (!targets.TryAdd(Expr.Variable(input.Name), value))
                {
                    throw target.Place.Error($"this event sets '{input.Name}' twice", "keep one value");
                }
            }
        }

        return [.. targets.Select(pair => new Assignment(pair.Key, pair.Value))];
    }

    private ModelInput InputOf(Declaration named, int element, Place place)
    {
        if (named.Shape.IsState)
        {
            return new ModelInput(named.Shape.NameOf(element), 0, double.PositiveInfinity);
        }

        var parameter = named.IsParameter(element) ? named.Parameters![element] : throw place.Error(
            $"'{named.Name}' is a definition, so an event cannot set it",
            "set a parameter in its formula, or give it a number");
        parameters.TryAdd(parameter.Symbol, parameter);
        return new ModelInput(parameter.Name, parameter.Minimum, parameter.Maximum);
    }
}
