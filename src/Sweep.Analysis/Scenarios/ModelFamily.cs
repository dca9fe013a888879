using System.Collections.Concurrent;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Scenarios;

/// <summary>
/// A model with some inputs varied from scenario to scenario and the rest fixed. An input is a parameter or an
/// initial value such as <c>I(0)</c>. Fixed inputs become constants in the formulas, where they fold away.
/// </summary>
internal sealed class ModelFamily
{
    private readonly IReadOnlyDictionary<string, double> set;

    // What the user gave to an input, or to all the elements of a name. A varied one stands for itself.
    private readonly Dictionary<string, Expr> given;

    // The initial values of states, and those of the parameters that events change.
    private readonly Dictionary<string, Expr> starts = [];
    private readonly ConcurrentDictionary<NumberTable, TableBinding> tables = [];

    // Working out what a name stands for takes far longer than a step of the walk that meets it.
    private readonly ConcurrentDictionary<Expr, Expr> values = [];

    public ModelFamily(Model model, IReadOnlyDictionary<string, double> set, IReadOnlyList<string> varied)
    {
        Model = model;
        Varied = [.. varied.Select(Expr.Variable)];
        this.set = set;
        given = set.ToDictionary(setting => setting.Key, setting => Expr.Constant(setting.Value));
        foreach (var input in Varied)
        {
            given[input.Name] = input;
        }

        foreach (var parameter in model.EventParameters)
        {
            starts[State.InitialNameOf(parameter.Name)] = ValueOf(parameter.Symbol);
        }

        BindInitialValues();
        Initial = [.. model.States.Select(state => starts[state.InitialName])];
    }

    public Model Model { get; }

    /// <summary>The varied inputs, in the order of a <see cref="ScenarioBlock"/>'s input columns.</summary>
    public IReadOnlyList<Expr> Varied { get; }

    /// <summary>Each state's equation, over states, varied inputs and time.</summary>
    public IReadOnlyList<Expr> Rates => field ??= Bind([.. Model.States.Select(state => state.Rate)]);

    /// <summary>Each state's initial value, over varied inputs.</summary>
    public IReadOnlyList<Expr> Initial { get; }

    /// <summary>Puts the fixed inputs' values into a formula. A varied input's symbol stays as it is.</summary>
    public Expr Bind(Expr formula) => Bind([formula])[0];

    public Expr[] Bind(IReadOnlyList<Expr> formulas) =>
        Bind(formulas, variable => values.GetValueOrDefault(variable) ?? values.GetOrAdd(variable, ValueOf(variable)));

    /// <summary>
    /// The same family with more inputs left symbolic, after those already varied, to differentiate by or move.
    /// </summary>
    public ModelFamily AlsoVarying(params IEnumerable<string> inputs) =>
        new(Model, set, [.. Varied.Select(v => v.Name).Union(inputs)]);

    /// <summary>Refuses a family with nothing varied in which a state would start below zero.</summary>
    public void RequireStart()
    {
        foreach (var (state, initial) in Model.States.Zip(Initial))
        {
            Model.Inputs.Get(state.InitialName).Check(initial.Value, state.InitialPlace);
        }
    }

    private Expr[] Bind(IReadOnlyList<Expr> formulas, Func<Expr, Expr> valueOf) =>
        Products.Bind(formulas, valueOf, table => tables.GetOrAdd(table, BindingOf));

    private Expr ValueOf(Expr variable) => Given(variable.Name)
        ?? starts.GetValueOrDefault(variable.Name)
        ?? (Model.Inputs.ValueOf(variable.Name) is { } declared ? declared : variable);

    // What is given to an element wins over what is given to its bare name.
    private Expr? Given(string name) => given.GetValueOrDefault(name)
        ?? (Model.Inputs.GroupOf(name) is { } group ? given.GetValueOrDefault(group) : null);

    private TableBinding BindingOf(NumberTable table) => new(
        table,
        given.GetValueOrDefault(table.Name),
        given.Select(input => (Index: table.IndexOf(input.Key), input.Value))
            .Where(entry => entry.Index >= 0)
            .ToDictionary());

    // One walk serves all the states, since their formulas may share a sum over every group. It reaches each formula
    // before any that uses its value.
    private void BindInitialValues()
    {
        var states = Model.InitialOrder;
        var formulas = Bind([.. states.Select(state => Given(state.InitialName) ?? state.Initial)], ValueOf);
        var formulaOf = states.Select(state => state.InitialName).Zip(formulas)
            .Where(start => !given.ContainsKey(start.First))
            .ToDictionary();
        var resolved = new Dictionary<Expr, Expr>();
        var initial = ExprGraph.Rewrite(formulas, (original, rebuilt) =>
            resolved[original] = formulaOf.TryGetValue(original.Name, out var formula) ? resolved[formula] : rebuilt);
        foreach (var (state, value) in states.Zip(initial))
        {
            starts[state.InitialName] = value;
        }
    }
}
