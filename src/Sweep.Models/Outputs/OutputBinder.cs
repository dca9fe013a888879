using Sweep.Models.Binding;
using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Outputs;

/// <summary>Binds the outputs of a study in order. A formula may use the outputs bound before it.</summary>
/// <param name="model">The model whose names the formulas use.</param>
/// <param name="findColumn">
/// Gives the name under which a data column is held, or throws. By default it is the name as written.
/// </param>
internal sealed class OutputBinder(Model model, Func<string, Place, string>? findColumn = null)
    : IndexBinder(model.Scope.Indices)
{
    private static readonly OrderedDictionary<string, (MeasureKind Kind, string[] Arguments)> OutputFunctions = new()
    {
        ["R0"] = (MeasureKind.R0, []),
        ["elasticity"] = (MeasureKind.Elasticity, ["parameter"]),
        ["threshold"] = (MeasureKind.Threshold, ["parameter"]),
        ["endemic"] = (MeasureKind.Endemic, ["x"]),
        ["direction"] = (MeasureKind.Direction, ["parameter"]),
        ["R0c"] = (MeasureKind.CriticalR0, ["parameter"]),
        ["regime"] = (MeasureKind.Regime, ["parameter"]),
        ["outcome"] = (MeasureKind.Outcome, []),
        ["equilibria"] = (MeasureKind.EquilibriumCount, []),
        ["fold"] = (MeasureKind.Fold, ["parameter"]),
        ["hopf"] = (MeasureKind.Hopf, ["parameter"]),
        ["peak"] = (MeasureKind.Peak, ["x"]),
        ["peak_time"] = (MeasureKind.PeakTime, ["x"]),
        ["final"] = (MeasureKind.Final, ["x"]),
        ["at"] = (MeasureKind.At, ["x", "time"]),
        ["integral"] = (MeasureKind.Integral, ["x"]),
        ["first_time"] = (MeasureKind.FirstTime, ["condition"]),
        ["mape"] = (MeasureKind.Mape, ["x", "column"]),
        ["rmse"] = (MeasureKind.Rmse, ["x", "column"]),
    };

    private readonly Dictionary<string, Output> earlier = [];
    private readonly OrderedDictionary<Measure, Expr> measures = [];
    private readonly Dictionary<string, Expr> reused = [];
    private readonly List<Diagnostic> warnings = [];
    private SeriesBinder? series;
    private Formula? whole;

    /// <summary>Names from outside the model that formulas may use as plain variables, such as a fit's noise.</summary>
    public IReadOnlySet<string> ExtraNames { get; init; } = new HashSet<string>();

    private SeriesBinder Series => series ??= new SeriesBinder(model, ExtraNames);

    /// <summary>Binds one output, whose formula starts at <paramref name="place"/>.</summary>
    public Output Bind(string name, string formula, Place place = default)
    {
        measures.Clear();
        reused.Clear();
        warnings.Clear();
        whole = FormulaParser.Parse(formula, place).WithoutBrackets;
        return earlier[name] = new Output(name, Bind(whole), [.. measures.Keys]) { Warnings = [.. warnings.Distinct()] };
    }

    /// <summary>Binds a formula of states, definitions, parameters and time, such as that of a band.</summary>
    public Expr BindSeries(string formula, Place place = default) => BindSeries(FormulaParser.Parse(formula, place));

    /// <summary>Binds a formula that is already parsed.</summary>
    public Expr BindSeries(Formula formula) => Series.BindRightSide(WithoutMeasures(formula), Values);

    protected override bool IsFunction(Invocation call) => base.IsFunction(call) && !IsOwnValue(call);

    protected override Expr BindName(Reference reference)
    {
        var name = reference.Name;
        if (Indices.Contains(name))
        {
            return base.BindName(reference);
        }

        if (IsModelName(name) || ExtraNames.Contains(name))
        {
            return BindFixed(reference);
        }

        if (name == "R0")
        {
            return BindCall(new Invocation(reference.Place, name, [], reference.Place));
        }

        if (earlier.TryGetValue(name, out var output))
        {
            return Reuse(output, reference);
        }

        if (OutputFunctions.ContainsKey(name))
        {
            throw reference.Place.Error($"'{name}' is a function", "write " + Usage(name));
        }

        throw Series.NeedsTrajectory(reference)
            ? Moving(name, reference.Place)
            : model.Scope.Undefined(reference, earlier.Keys.Append("R0"));
    }

    protected override Expr BindElement(Subscripted element) => BindFixed(element);

    protected override Expr BindCall(Invocation call)
    {
        if (call is { Name: "R0", Arguments.Count: > 0 } && !IsOwnValue(call))
        {
            model.RequireInfection(call.Name, call.Place);
            return Use(new Measure(MeasureKind.R0) { Among = InfectedNamedBy(call.Arguments) }, call);
        }

        // The 0 of fold(0) is no parameter, so that can only be the initial value of a state called fold.
        if (OutputFunctions.TryGetValue(call.Name, out var function)
            && !(function.Arguments is ["parameter"] && IsOwnValue(call))
            && (call.Arguments.Count == function.Arguments.Length || !IsModelName(call.Name)))
        {
            return Use(MeasureOf(call, function.Kind, function.Arguments), call);
        }

        return call switch
        {
            { Name: "max", Arguments.Count: 1 } =>
                throw Functions.WrongArguments(call, "peak(x) for the maximum over time, or " + Functions.Usage("max")),
            { Name: "sum", Arguments: [_, .., var body] } =>
                Expr.Sum(Indices.Over(SummedIndices(call), Values).Select(values => Bind(body, values))),
            _ when Series.NeedsTrajectory(call) => throw Moving(FormulaText.Of(call), call.Place),
            _ when IsModelName(call.Name) || call.Name is "sum" or "series" or "steps" => BindFixed(call),
            _ => throw NotAFunction(call, OutputFunctions.Keys.Concat(Functions.Names).Append("sum")),
        };
    }

    private static InputException Moving(string what, Place place) => place.Error(
        $"'{what}' changes with time, and an output is one value",
        $"say which, as in final({what}), peak({what}) or at({what}, 30)");

    private bool IsModelName(string name) =>
        name == "t" || model.Scope.KindOf(name) is not null || Indices.Contains(name);

    private bool IsOwnValue(Invocation call) => model.Scope.IsInitialValue(call) || model.Scope.IsPresentValue(call);

    private Expr BindFixed(Formula formula)
    {
        var bound = Series.BindRightSide(formula, Values);
        return model.Scope.FirstMovingPart(formula) is null
            ? bound
            : throw Moving(FormulaText.Of(formula), formula.Place);
    }

    /// <summary>
    /// The states that the arguments of <c>R0(A, B)</c> name. A bare name stands for all its infected elements.
    /// </summary>
    private NameList InfectedNamedBy(IReadOnlyList<Formula> arguments)
    {
        var chosen = new HashSet<State>();
        foreach (var argument in arguments)
        {
            var states = StatesNamedBy(argument).ToList();
            if (!states.Exists(state => state.IsInfected))
            {
                var infected = model.States.Where(each => each.IsInfected)
                    .Select(each => each.Group?.Name ?? each.Name);
                throw argument.Place.Error(
                    $"{Spelling.Quote(FormulaText.Of(argument))} is not an infected state",
                    "the infected states are " + Spelling.List(infected.Distinct()));
            }

            chosen.UnionWith(states);
        }

        return new NameList(
            model.States.Where(state => state.IsInfected && chosen.Contains(state)).Select(state => state.Name));
    }

    private IEnumerable<State> StatesNamedBy(Formula argument) => (argument, model.Scope.Find(argument.Head)) switch
    {
        (Reference, { Shape.IsState: true } named) => model.States.Skip(named.FirstState).Take(named.Shape.Count),
        (Subscripted { AtStart: false }, { Shape.IsState: true } named) =>
            Indices.Over(Indices.FreeIn(argument).Where(index => Values.Find(index) is null), Values)
                .Select(values => model.States[named.FirstState + ElementOf(named.Shape, argument, values)]),
        _ => [],
    };

    private Measure MeasureOf(Invocation call, MeasureKind kind, string[] roles)
    {
        if (call.Arguments.Count != roles.Length)
        {
            throw Functions.WrongArguments(call, Usage(call.Name));
        }

        if (roles is [_, "column"] && call.Arguments[0] is Quoted or Reference
            && !IsModelName((call.Arguments[0] as Reference)?.Name ?? "")
            && call.Arguments[1] is Reference second && IsModelName(second.Name))
        {
            throw call.Arguments[0].Place.Error(
                "the model's formula comes first, and the data column second", "write " + Usage(call.Name));
        }

        var measure = new Measure(kind);
        if (!measure.NeedsTrajectory)
        {
            model.RequireInfection(call.Name, call.Place);
        }

        if (measure.NeedsEquilibria)
        {
            model.RequireEquilibria(call.Name, call.Place);
        }

        // The other measures read a formula at an instant, or seek the instant at which its sides cross.
        if (kind is MeasureKind.Peak or MeasureKind.PeakTime or MeasureKind.Integral)
        {
            warnings.AddRange(MomentaryConditions.InOutput(call.Arguments[0], model.Scope));
        }

        return roles.Zip(call.Arguments).Aggregate(measure, (m, argument) => argument.First switch
        {
            "parameter" => m with { Input = InputNamedBy(argument.Second) },
            "column" => m with { Column = ColumnNamedBy(argument.Second) },
            "time" => m with { Time = BindTime(argument.Second) },
            _ when kind == MeasureKind.Endemic => m with { Of = BindAtSteadyState(argument.Second) },
            _ => m with { Of = BindSeries(argument.Second) },
        });
    }

    private Expr BindAtSteadyState(Formula formula)
    {
        var bound = BindSeries(WithoutTrajectory(formula));
        var used = ExprGraph.Variables(bound);
        return model.States.FirstOrDefault(state => state.IsTally && used.Contains(state.Symbol)) is { Name: var tally }
            ? throw formula.Place.Error(
                $"'{tally}' is a tally, which has no value at an equilibrium",
                $"final({tally}) gives it at the end of a run")
            : bound;
    }

    private Expr Reuse(Output output, Reference usedAt)
    {
        if (!reused.TryGetValue(output.Name, out var formula))
        {
            var symbols = output.Measures.Index().ToDictionary(
                m => Output.MeasureSymbol(m.Index), m => Use(m.Item, usedAt));
            reused[output.Name] = formula = output.Formula.Substitute(symbols);
        }

        return formula;
    }

    private Expr Use(Measure measure, Formula usedAt)
    {
        if (measure.Categories.Count > 0 && !ReferenceEquals(usedAt, whole))
        {
            throw usedAt.Place.Error(
                $"this gives a word ({string.Join(", ", measure.Categories)}), so it cannot be part of a formula",
                "make it an output of its own");
        }

        measures.TryAdd(measure, Output.MeasureSymbol(measures.Count));
        return measures[measure];
    }

    private Expr BindTime(Formula time) => Series.BindFixed(WithoutTrajectory(time), Values, "the time of 'at'");

    private Formula WithoutTrajectory(Formula formula) =>
        formula.Parts().FirstOrDefault(Series.NeedsTrajectory) is { } part
            ? throw part.Place.Error($"'{part.Head}' has a value only along a trajectory, so it cannot be used here")
            : WithoutMeasures(formula);

    private Formula WithoutMeasures(Formula formula) => formula.Parts().FirstOrDefault(IsResult) is { } part
        ? throw part.Place.Error(
            $"'{part.Head}' is a result of the whole scenario, so it cannot be used here",
            "use states, definitions, parameters and t")
        : formula;

    /// <summary>An earlier output called Rt, as a stored study may have, does not hide the function.</summary>
    private bool IsResult(Formula part) => part switch
    {
        Invocation call => !IsModelName(call.Name) && OutputFunctions.ContainsKey(call.Name),
        Reference { Name: not "Rt" and var name } => (OutputFunctions.ContainsKey(name) || earlier.ContainsKey(name))
            && !IsModelName(name) && !ExtraNames.Contains(name) && Indices.Sets.All(set => set.PositionOf(name) < 0),
        _ => false,
    };

    private string InputNamedBy(Formula argument)
    {
        var typed = argument switch
        {
            Invocation { IsAtStart: true } call => State.InitialNameOf(call.Name),
            Subscripted element when model.Scope.Find(element.Name) is { Shape: var shape } =>
                shape.NameOf(ElementOf(shape, element, Values)) + (element.AtStart ? "(0)" : ""),
            _ => argument.Word ?? throw argument.Place.Error(
                "expected the name of a parameter", "there are " + Spelling.List(model.Inputs.Names)),
        };
        var name = model.Inputs.Get(typed, argument.Place).Name;
        if (model.Scope.Resolve(name) is ({ Group: { } group }, Scope.AllElements, var atStart)
            && model.Inputs.ValueOf(name) is null or double.NaN)
        {
            var example = group.WrittenNameOf(0) + (atStart ? "(0)" : "");
            throw argument.Place.Error(
                $"the elements of '{name}' have no one value that could move",
                $"name one, as in {example}, or scale them all by a new parameter");
        }

        return name;
    }

    private string ColumnNamedBy(Formula argument)
    {
        var name = argument.Word
            ?? throw argument.Place.Error(
                "expected the name of a data column", "put it in quotes if it has spaces or signs, as in 'new cases'");
        return findColumn?.Invoke(name, argument.Place) ?? name;
    }

    private static string Usage(string name) => $"{name}({string.Join(", ", OutputFunctions[name].Arguments)})";
}
