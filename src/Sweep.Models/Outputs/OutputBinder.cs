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
internal sealed class OutputBinder(Model model, Func<string, Place, string>? findColumn = null) : Binder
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
    private Formula? whole;

    /// <summary>Names from outside the model that formulas may use as plain variables, such as a fit's noise.</summary>
    public IReadOnlySet<string> ExtraNames { get; init; } = new HashSet<string>();

    /// <summary>Binds one output, whose formula starts at <paramref name="place"/>.</summary>
    public Output Bind(string name, string formula, Place place = default)
    {
        measures.Clear();
        reused.Clear();
        whole = FormulaParser.Parse(formula, place).WithoutBrackets;
        return earlier[name] = new Output(name, Bind(whole), [.. measures.Keys]);
    }

    /// <summary>Binds a formula of states, definitions, parameters and time, such as that of a band.</summary>
    public Expr BindSeries(string formula, Place place = default) => BindSeries(FormulaParser.Parse(formula, place));

    protected override Expr BindName(Reference reference)
    {
        var name = reference.Name;
        if (IsModelName(name))
        {
            return BindFixedName(reference, name);
        }

        if (name == "R0")
        {
            return BindCall(new Invocation(reference.Place, name, [], reference.Place));
        }

        if (earlier.TryGetValue(name, out var output))
        {
            return Reuse(output, reference);
        }

        throw OutputFunctions.ContainsKey(name)
            ? reference.Place.Error($"'{name}' is a function", "write " + Usage(name))
            : model.Scope.Undefined(reference, earlier.Keys.Append("R0"));
    }

    protected override Expr BindCall(Invocation call)
    {
        if (call is { Name: "R0", Arguments.Count: > 0 } && !(IsModelName("R0") && (call.IsAtStart || call.IsAtTime)))
        {
            model.RequireInfection(call.Name, call.Place);
            var names = call.Arguments.Select(argument => (argument as Reference)?.Name).ToList();
            var among = model.States.Where(state => state.IsInfected && names.Contains(state.Name)).ToList();
            return among.Count == names.Count
                ? Use(new Measure(MeasureKind.R0) { Among = new(among.Select(state => state.Name)) }, call)
                : throw call.Place.Error("expected the names of infected states");
        }

        if (OutputFunctions.TryGetValue(call.Name, out var function)
            && (call.Arguments.Count == function.Arguments.Length || !IsModelName(call.Name)))
        {
            return Use(MeasureOf(call, function.Kind, function.Arguments), call);
        }

        if (call is { Name: "max", Arguments.Count: 1 })
        {
            throw Functions.WrongArguments(call, "peak(x) for the maximum over time, or " + Functions.Usage("max"));
        }

        return IsModelName(call.Name)
            ? BindFixedName(call, model.Scope.NameReadBy(call))
            : throw NotAFunction(call, OutputFunctions.Keys.Concat(Functions.Names));
    }

    private bool IsModelName(string name) => name == "t" || model.Scope.KindOf(name) is not null;

    private Expr BindFixedName(Formula formula, string? name) => name is not null && model.Scope.Moves(name)
        ? throw formula.Place.Error(
            $"'{name}' changes with time, and an output is one value",
            $"say which, as in final({name}), peak({name}) or at({name}, 30)")
        : model.Scope.Bind(formula);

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

        return roles.Zip(call.Arguments).Aggregate(measure, (m, argument) => argument.First switch
        {
            "parameter" => m with { Input = InputNamedBy(argument.Second) },
            "column" => m with { Column = ColumnNamedBy(argument.Second) },
            "time" => m with { Time = model.Scope.BindFixed(WithoutMeasures(argument.Second), "the time of 'at'") },
            _ =>
                m with { Of = kind == MeasureKind.Endemic ? BindAtRest(argument.Second) : BindSeries(argument.Second) },
        });
    }

    private Expr BindAtRest(Formula formula)
    {
        var bound = BindSeries(formula);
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
                $"this gives a word ({string.Join(", ", measure.Categories)}), so it cannot be part of a formula", "make it an output of its own");
        }

        measures.TryAdd(measure, Output.MeasureSymbol(measures.Count));
        return measures[measure];
    }

    public Expr BindSeries(Formula formula) => model.Scope.Bind(WithoutMeasures(formula));

    private Formula WithoutMeasures(Formula formula)
    {
        foreach (var part in formula.Parts())
        {
            var name = (part as Invocation)?.Name ?? (part as Reference)?.Name;
            if (name is not null && !IsModelName(name)
                && (OutputFunctions.ContainsKey(name) || (part is Reference && earlier.ContainsKey(name))))
            {
                throw part.Place.Error(
                    $"'{name}' is a result of the whole scenario, so it cannot be used here",
                    "use states, definitions, parameters and t");
            }
        }

        return formula;
    }

    private string InputNamedBy(Formula argument) => model.Inputs.Get(
        argument switch
        {
            Reference reference => reference.Name,
            Quoted quoted => quoted.Text,
            Invocation { IsAtStart: true } call => State.InitialNameOf(call.Name),
            _ => throw argument.Place.Error(
                "expected the name of a parameter", "there are " + Spelling.List(model.Inputs.Names)),
        },
        argument.Place).Name;

    private string ColumnNamedBy(Formula argument)
    {
        var name = (argument as Reference)?.Name ?? (argument as Quoted)?.Text
            ?? throw argument.Place.Error(
                "expected the name of a data column", "put it in quotes if it has spaces or signs, as in 'new cases'");
        return findColumn?.Invoke(name, argument.Place) ?? name;
    }

    private static string Usage(string name) => $"{name}({string.Join(", ", OutputFunctions[name].Arguments)})";
}
