using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>Turns a model's text into a checked <see cref="Model"/>.</summary>
internal sealed class ModelBuilder(Scope scope)
{
    private readonly Dictionary<(StatementKind Kind, string State), Expr> formulas = [];
    private readonly Dictionary<(StatementKind Kind, string State), Place> places = [];
    private readonly List<Parameter> parameters = [];

    public static Model Build(string name, SourceText source)
    {
        var statements = StatementParser.Parse(source);
        var scope = Declarations.Check(source, statements);
        var ordered = DependencyOrder.Of(statements, scope);
        var builder = new ModelBuilder(scope);
        var faults = new Faults();
        foreach (var statement in ordered.Concat(statements.Where(s => s.Kind is not (StatementKind.Definition or StatementKind.InitialValue))))
        {
            faults.Try(() => builder.Add(statement));
        }

        faults.ThrowIfAny();
        builder.CheckSize(source);
        var states = builder.States([.. statements.Where(s => s.Kind == StatementKind.Equation).Select(s => s.Name)]);
        var initialOrder = ordered.Where(s => s.Kind == StatementKind.InitialValue).Select(s => s.Name).ToList();
        return new Model(name, source, statements, scope, states, builder.parameters)
        {
            InitialOrder = [.. states.OrderBy(state => initialOrder.IndexOf(state.Name))],
        };
    }

    private void Add(Statement statement)
    {
        places[(statement.Kind, statement.Name)] = statement.Place;
        switch (statement.Kind)
        {
            case StatementKind.Parameter:
                parameters.Add(ParameterOf(statement));
                break;
            case StatementKind.Definition:
                scope.Define(statement);
                break;
            case StatementKind.InitialValue or StatementKind.DiseaseFreeValue:
                formulas[(statement.Kind, statement.Name)] = BindAmount(statement);
                break;
            default:
                formulas[(statement.Kind, statement.Name)] = scope.Bind(statement.Value);
                break;
        }
    }

    private Expr BindAmount(Statement statement)
    {
        var role = statement.Kind == StatementKind.InitialValue ? "an initial value" : "a disease-free value";
        var amount = scope.BindFixed(statement.Value, role);
        return amount.IsConstant && amount.Value is not (>= 0 and < double.PositiveInfinity)
            ? throw statement.Value.Place.Error($"{role} must be a finite number that is not negative")
            : amount;
    }

    private static Parameter ParameterOf(Statement statement)
    {
        var value = Constants.Evaluate(statement.Value);
        var (minimum, maximum) = statement.Range is var (low, high)
            ? (RangeEnd(low), RangeEnd(high))
            : (value >= 0 ? 0 : double.NegativeInfinity, double.PositiveInfinity);
        if (minimum > maximum)
        {
            throw statement.Range!.Value.Minimum.Place.Error("this range is empty", "write the lower end first");
        }

        new ModelInput(statement.Name, minimum, maximum).Check(value, statement.Value.Place);
        return new Parameter(statement.Name, value, minimum, maximum, statement.Comment);
    }

    private static double RangeEnd(Formula end) => end is Literal literal ? literal.Value : Constants.Evaluate(end);

    private void CheckSize(SourceText source)
    {
        if (ExprGraph.InOrder(formulas.Values).Count(node => node.Operands.Length > 0) > ModelLimits.Operations)
        {
            throw Place.Whole(
                source.File,
                $"the model's formulas take more than the limit of {Spelling.Count(ModelLimits.Operations)} operations");
        }
    }

    private Place PlaceOf(StatementKind kind, string state) =>
        places.GetValueOrDefault((kind, state), places[(StatementKind.Equation, state)]);

    private List<State> States(List<string> names)
    {
        var needed = ExprGraph.Variables(
            formulas.Where(
                f => f.Key.Kind is StatementKind.Infected or StatementKind.NewInfections).Select(f => f.Value));
        var tallies = Tallies.Find(
            names.ToDictionary(Expr.Variable, name => formulas[(StatementKind.Equation, name)]), needed);
        return names.ConvertAll(name => new State(name)
        {
            Place = PlaceOf(StatementKind.Equation, name),
            InitialPlace = PlaceOf(StatementKind.InitialValue, name),
            NewInfectionsPlace = PlaceOf(StatementKind.NewInfections, name),
            DiseaseFreePlace = PlaceOf(StatementKind.DiseaseFreeValue, name),
            IsInfected = formulas.ContainsKey((StatementKind.Infected, name)),
            IsTally = tallies.Contains(Expr.Variable(name)),
            Rate = formulas[(StatementKind.Equation, name)],
            Initial = formulas.GetValueOrDefault((StatementKind.InitialValue, name), Expr.Zero),
            NewInfections = formulas.GetValueOrDefault((StatementKind.NewInfections, name), Expr.Zero),
            DiseaseFreeValue = formulas.GetValueOrDefault((StatementKind.DiseaseFreeValue, name)),
        });
    }
}
