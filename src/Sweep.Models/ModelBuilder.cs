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
        var statements = WithOutsideInfected(written, file);
        var origin = DateOf(Sole(statements, StatementKind.Origin, "an origin")?.Value);
        var period = Sole(statements, StatementKind.Period, "a period");
        var scope = Declarations.Check(source, statements, new ModelTables(file.OpenTable ?? file.ReadTable, origin));
        var binder = new ScopeBinder(scope);
        var (bound, events) = Bind(binder, statements);
        scope.Tables.Close();
        CheckSize(source, bound.Formulas.Concat(events.All.SelectMany(change => change.Formulas)));

        // Inference asks only for signs, so any positive number serves for an initial value.
        var inputs = new ModelInputs(name, scope);
        double ValueOf(Expr variable) => variable.Equals(Expr.Time) ? 0 : inputs.ValueOf(variable.Name) ?? 1;

        var infection = new Infection(bound.Stated, bound.Movements, ValueOf);
        var states = States(bound, infection, period is null ? [] : events.All);
        var ordered = binder.Definitions.InitialOrder.ConvertAll(number => states[number]);
        return new Model(name, source, binder, states, infection)
        {
            Statements = written,
            InitialOrder = [.. states.Except(ordered), .. ordered],
            Events = events.All,
            EventParameters = events.Parameters,
            Period = events.Period,
            PeriodPlace = period?.Place ?? default,
            Origin = origin,
            Path = file.File,
            IsConverted = isConverted,
            OutsideInfected = file.Infected,
        };
    }

    private static List<Statement> WithOutsideInfected(List<Statement> written, ModelFile file)
    {
        if (file.Infected.Count == 0)
        {
            return written;
        }

        var infected = StatementParser.ParseInfected(string.Join(',', file.Infected), file.InfectedPlace);
        return [.. written.Where(statement => statement.Kind != StatementKind.Infected), .. infected];
    }

    /// <summary>Binds every formula, and reports the faults of all of them together.</summary>
    private static (BoundStates, Events) Bind(ScopeBinder binder, List<Statement> statements)
    {
        var faults = new Faults();
        foreach (var declaration in binder.Scope.Declarations.Where(declaration => !declaration.Shape.IsState))
        {
            faults.Try(() => ParameterValues.Fill(declaration, binder));
        }

        // An event checks its values against the ranges of parameters, so those must have been read.
        var timed = statements.FindAll(s => faults.IsEmpty && s.Kind is StatementKind.Event or StatementKind.Period);
        CheckDefinitions(binder, statements, faults);
        var bound = new BoundStates(binder, statements, faults);
        var events = new Events(binder);
        timed.ForEach(statement => faults.Try(() => events.Add(statement)));
        faults.Try(events.CheckTimes);
        faults.ThrowIfAny();
        return (bound, events);
    }

    private static Statement? Sole(List<Statement> statements, StatementKind kind, string what) =>
        statements.FindAll(statement => statement.Kind == kind) switch
        {
            [var first, var again, ..] =>
                throw again.Place.Error($"the model already has {what}, {first.Place.OnLine}", "keep one of them"),
            var found => found.SingleOrDefault(),
        };

    /// <summary>A date that reads the same whether the day or the month comes first.</summary>
    private static DateTime? DateOf(Formula? date)
    {
        if (date?.Word is not { } text)
        {
            return null;
        }

        var day = WrittenDate.Parse(text, DateOrder.DayFirst);
        return day is not null && (WrittenDate.Parse(text, DateOrder.MonthFirst) ?? day) == day
            ? day
            : throw date.Place.Error("expected a date, with its year first", "write it as in origin 2021-07-01");
    }

    /// <summary>
    /// Binds definitions and initial values in the order of their lines, whether or not anything uses them.
    /// </summary>
    private static void CheckDefinitions(ScopeBinder binder, List<Statement> statements, Faults faults)
    {
        var defining = statements.Where(s => s.Kind is StatementKind.Definition or StatementKind.InitialValue);
        foreach (var named in defining.Select(statement => binder.Scope.Find(statement.Name)!).Distinct())
        {
            var lines = named.Shape.IsState ? named.About[StatementKind.InitialValue] : named.Lines;
            foreach (var line in lines.All.Where(line => line.Statement.Kind != StatementKind.Parameter))
            {
                var elements = lines.WonBy(line).Take(MaxCheckedElements).ToList();
                faults.Try(() => elements.ForEach(element => binder.Definitions.ValueOf(named, element)));
            }
        }
    }

    private static void CheckSize(SourceText source, IEnumerable<Expr> formulas)
    {
        if (ExprGraph.InOrder(formulas).Count(node => node.Operands.Length > 0) > ModelLimits.ModelOperations)
        {
            var limit = $"the limit of {Spelling.Count(ModelLimits.ModelOperations)} operations";
            throw Place.Whole(source.File, $"the model's formulas take more than {limit}");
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
