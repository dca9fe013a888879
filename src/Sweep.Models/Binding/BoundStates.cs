using Sweep.Models.Structure;
using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>
/// Binds what a model says about each of its states: equations, flows, and initial, new and dfe values.
/// </summary>
internal sealed class BoundStates
{
    private readonly ScopeBinder binder;
    private readonly List<StateElement> elements = [];
    private readonly Dictionary<(StatementKind Kind, int State), Expr> formulas = [];
    private readonly Dictionary<int, Place> firstFlows = [];

    public BoundStates(ScopeBinder binder, IReadOnlyList<Statement> statements, Faults faults)
    {
        this.binder = binder;
        var declarations = binder.Scope.Declarations.Where(declaration => declaration.Shape.IsState).ToList();
        foreach (var state in declarations)
        {
            for (var element = 0; element < state.Shape.Count; element++)
            {
                elements.Add(new StateElement(state, element));
            }

            foreach (var lines in state.About.Values.Append(state.Lines))
            {
                foreach (var line in lines.All)
                {
                    faults.Try(() => Bind(state, line, lines));
                }
            }
        }

        if (statements.Where(statement => statement.Kind == StatementKind.Flow).ToList() is [_, ..] flows)
        {
            faults.Try(() => new Flows(binder).Bind(flows).ForEach(Add));
        }

        Stated = [.. elements.Select((state, number) => new StatedState(state.Of.Shape, state.Element)
        {
            IsInfected = state.Of.IsAllInfected || state.Of.LineOf(StatementKind.Infected, state.Element) is not null,
            NewInfections = formulas.GetValueOrDefault((StatementKind.NewInfections, number)),
        })];
        faults.Try(CheckNewInfections);
    }

    public IReadOnlyList<StatedState> Stated { get; }

    /// <summary>The flows, and the terms of equations as flows with one end.</summary>
    public List<Movement> Movements { get; } = [];

    public IEnumerable<Expr> Formulas => formulas.Values;

    public Expr RateOf(int state) => formulas.GetValueOrDefault((StatementKind.Equation, state), Expr.Zero);

    public State Build(int number, Infection infection, IReadOnlySet<Expr> tallies)
    {
        var (named, element) = elements[number];
        var place = named.Lines[element]?.Statement.Place ?? firstFlows.GetValueOrDefault(number, named.Place);
        Place PlaceOf(StatementKind kind) => named.LineOf(kind, element)?.Statement.Place ?? place;

        return new State(Stated[number].Symbol.Name)
        {
            Group = named.Group,
            IsInfected = infection.Infected.Has(number),
            IsTally = tallies.Contains(Stated[number].Symbol),
            Rate = RateOf(number),
            Initial = formulas.GetValueOrDefault((StatementKind.InitialValue, number), Expr.Zero),
            NewInfections = infection.NewInfections[number],
            DiseaseFreeValue = formulas.GetValueOrDefault((StatementKind.DiseaseFreeValue, number)),
            Place = place,
            InitialPlace = PlaceOf(StatementKind.InitialValue),
            NewInfectionsPlace = PlaceOf(StatementKind.NewInfections),
            DiseaseFreePlace = PlaceOf(StatementKind.DiseaseFreeValue),
        };
    }

    private void Bind(Declaration state, Line line, Lines lines)
    {
        var kind = line.Statement.Kind;
        var formula = line.Statement.Value;
        foreach (var element in kind == StatementKind.Infected ? [] : lines.WonBy(line))
        {
            var number = state.FirstState + element;
            formulas[(kind, number)] = kind switch
            {
                StatementKind.Equation => BindEquation(number, line.Statement, line.ValuesAt(element)),
                StatementKind.InitialValue =>
                    Amount(binder.Definitions.ValueOf(state, element), formula, "an initial value"),
                StatementKind.DiseaseFreeValue =>
                    Amount(binder.BindRightSide(formula, line.ValuesAt(element)), formula, "a disease-free value"),
                _ => binder.BindRightSide(formula, line.ValuesAt(element)),
            };
        }
    }

    private Expr Amount(Expr amount, Formula written, string role)
    {
        binder.CheckFixed(written, role);
        return amount.IsConstant && amount.Value is not (>= 0 and < double.PositiveInfinity)
            ? throw written.Place.Error($"{role} must be a finite number that is not negative")
            : amount;
    }

    /// <summary>Binds an equation term by term, and keeps each term as a flow with one end.</summary>
    private Expr BindEquation(int state, Statement equation, IndexValues values)
    {
        var sum = equation.Value is Chain { IsSum: true } chain
            ? chain
            : new Chain(equation.Place, [equation.Value], []);
        var rate = Expr.Zero;
        foreach (var (i, operand) in sum.Operands.Index())
        {
            var term = binder.BindRightSide(operand, values);
            var isSubtracted = i > 0 && sum.Operators[i - 1] == "-";
            rate = i == 0 ? term : isSubtracted ? rate - term : rate + term;
            var unsigned = Unsigned(operand);
            var isLoss = isSubtracted != unsigned is not null;
            var movement = new Movement(
                isLoss ? state : Movement.Nowhere,
                isLoss ? Movement.Nowhere : state,
                unsigned is null ? term : -term,
                equation.Place);
            if (!term.IsZero)
            {
                Movements.Add(
                    movement with { Written = unsigned ?? operand, Subscripts = equation.Subscripts, IsTerm = true });
            }
        }

        return rate;
    }

    /// <summary>A term without the minus that it starts with; null if it has none.</summary>
    private static Formula? Unsigned(Formula term) => term switch
    {
        Prefixed { Operator: "-" } negative => negative.Operand,
        Chain { IsProduct: true, Operands: [Prefixed { Operator: "-" } first, ..] } product =>
            product with { Operands = [first.Operand, .. product.Operands.Skip(1)] },
        _ => null,
    };

    private void Add(Movement flow)
    {
        Movements.Add(flow);
        if (flow.From != Movement.Nowhere)
        {
            formulas[(StatementKind.Equation, flow.From)] = RateOf(flow.From) - flow.Rate;
            firstFlows.TryAdd(flow.From, flow.Place);
        }

        if (flow.To != Movement.Nowhere)
        {
            formulas[(StatementKind.Equation, flow.To)] = RateOf(flow.To) + flow.Rate;
            firstFlows.TryAdd(flow.To, flow.Place);
        }
    }

    private void CheckNewInfections()
    {
        var misplaced = Enumerable.Range(0, Stated.Count)
            .Where(state => Stated[state] is { IsInfected: false, NewInfections: not null })
            .Select(state => elements[state]).DistinctBy(state => state.Of);
        Faults.Check(Stated.Any(state => state.IsInfected) ? misplaced : [], state =>
            throw state.Of.LineOf(StatementKind.NewInfections, state.Element)!.Statement.Place.Error(
                $"'{state.Of.Shape.NameOf(state.Element)}' has new infections but is not an infected state",
                "add it to the 'infected' line"));
    }

    private sealed record StateElement(Declaration Of, int Element);
}
