using Sweep.Models.Binding;
using Sweep.Models.Structure;
using Sweep.Models.Syntax;
using Sweep.Models.Tables;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models;

/// <summary>Turns a model's text into a checked <see cref="Model"/>.</summary>
internal static class ModelBuilder
{
    /// <summary>A larger definition is checked at this many elements, and at the others when they are used.</summary>
    private const int MaxCheckedElements = 4096;

    public static Model Build(string name, SourceText source, ModelFile file, bool isConverted)
    {
        var written = StatementParser.Parse(source);
        var statements = file.Infected.Count == 0 ? written : [
            .. written.Where(statement => statement.Kind != StatementKind.Infected),
            .. StatementParser.ParseInfected(string.Join(',', file.Infected), file.InfectedPlace)];
        var origin = Sole(statements, StatementKind.Origin, "an origin") is { } line
            ? DateOf(line.Value)
            : (DateTime?)null;
        var period = Sole(statements, StatementKind.Period, "a period");
        var scope = Declarations.Check(source, statements, new ModelTables(file.OpenTable ?? file.ReadTable, origin));
        var binder = new ScopeBinder(scope);
        var faults = new Faults();
        foreach (var declaration in scope.Declarations.Where(declaration => !declaration.Shape.IsState))
        {
            faults.Try(() => ParameterValues.Fill(declaration, binder));
        }

        var hasParameters = faults.IsEmpty;
        CheckDefinitions(binder, statements, faults);
        var bound = new BoundStates(binder, statements, faults);
        var events = new Events(binder);
        Expr? periodLength = null;
        foreach (var statement in statements.Where(s => s.Kind == StatementKind.Event && hasParameters))
        {
            faults.Try(() => events.Add(statement));
        }

        faults.Try(() => periodLength = period is null ? null : events.BindPeriod(period));
        faults.Try(events.CheckTimes);
        faults.ThrowIfAny();
        scope.Tables.Close();
        CheckSize(source, bound.Formulas.Concat(events.All.SelectMany(change => change.Formulas)));

        var inputs = new ModelInputs(name, scope);
        var text = new FormulaNames(scope, binder.Definitions);
        var infection = new Infection(
            bound.Stated, bound.Movements, v => inputs.ValueOf(v.Name) ?? (v.Equals(Expr.Time) ? 0 : 1), text.TextOf);
        var states = States(bound, infection, periodLength is null ? [] : events.All);
        var order = binder.Definitions.InitialOrder;
        return new Model(name, source, scope, states, infection)
        {
            Statements = written,
            Inputs = inputs,
            Names = text,
            InitialOrder =
                [.. Enumerable.Range(0, states.Count).Except(order).Concat(order).Select(number => states[number])],
            Events = events.All,
            EventParameters = events.Parameters,
            Period = periodLength,
            PeriodPlace = period?.Place ?? default,
            Origin = origin,
            Path = file.File,
            IsConverted = isConverted,
            OutsideInfected = file.Infected,
        };
    }

    private static Statement? Sole(List<Statement> statements, StatementKind kind, string what) =>
        statements.FindAll(statement => statement.Kind == kind) switch
        {
            [var first, var again, ..] => throw again.Place.Error(
                FormattableString.Invariant(
                    $"the model already has {what}, on line {first.Place.Line}"), "keep one of them"),
            var found => found.SingleOrDefault(),
        };

    /// <summary>A date that reads the same whether the day or the month comes first.</summary>
    private static DateTime DateOf(Formula date) =>
        WrittenDate.Parse(date.Word!, DateOrder.DayFirst) is { } day
            && (WrittenDate.Parse(date.Word!, DateOrder.MonthFirst) ?? day) == day
            ? day
            : throw date.Place.Error("expected a date, with its year first", "write it as in origin 2021-07-01");

    /// <summary>
    /// Binds definitions and initial values in the order of their lines, whether or not anything uses them.
    /// </summary>
    private static void CheckDefinitions(ScopeBinder binder, List<Statement> statements, Faults faults)
    {
        var names = statements.Where(
            s => s.Kind is StatementKind.Definition or StatementKind.InitialValue).Select(s => s.Name);
        foreach (var named in names.Distinct().Select(name => binder.Scope.Find(name)!))
        {
            var lines = named.Shape.IsState ? named.About[StatementKind.InitialValue] : named.Lines;
            foreach (var line in lines.All.Where(line => line.Statement.Kind != StatementKind.Parameter))
            {
                var elements = line.Elements.Where(element => lines[element] == line);
                faults.Try(
                    () => elements.Take(MaxCheckedElements).ToList().ForEach(
                        element => binder.Definitions.ValueOf(named, element)));
            }
        }
    }

    private static void CheckSize(SourceText source, IEnumerable<Expr> formulas)
    {
        if (ExprGraph.InOrder(formulas).Count(node => node.Operands.Length > 0) > ModelLimits.ModelOperations)
        {
            throw Place.Whole(
                source.File, $"the model's formulas take more than the limit of "
                    + $"{Spelling.Count(ModelLimits.ModelOperations)} operations");
        }
    }

    /// <summary>The periodic disease-free solution follows timed events, so what they read is no tally.</summary>
    private static List<State> States(BoundStates bound, Infection infection, List<ModelEvent> periodicEvents)
    {
        var tallies = Tallies.Find(
            infection.Symbols.Index().ToDictionary(state => state.Item, state => bound.RateOf(state.Index)),
            [.. infection.Infected.Members.Select(state => infection.Symbols[state]), .. infection.NewInfections],
            [.. periodicEvents.Where(change => change.Time is not null).SelectMany(change => change.Assignments)]);
        return [.. infection.Symbols.Select((_, number) => bound.Build(number, infection, tallies))];
    }
}
