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
    private readonly Dictionary<Expr, Expr> bindings = [];

    public ModelFamily(Model model, IReadOnlyDictionary<string, double> set, IReadOnlyList<string> varied)
    {
        Model = model;
        Varied = [.. varied.Select(Expr.Variable)];
        this.set = set;
        foreach (var parameter in model.Parameters.Where(p => !varied.Contains(p.Name)))
        {
            bindings[parameter.Symbol] = set.GetValueOrDefault(parameter.Name, parameter.Value);
        }

        foreach (var state in model.InitialOrder.Where(s => !varied.Contains(s.InitialName)))
        {
            bindings[Expr.Variable(state.InitialName)] =
                set.TryGetValue(state.InitialName, out var value) ? value : Bind(state.Initial);
        }

        Rates = Bind([.. model.States.Select(s => s.Rate)]);
        Initial = Bind([.. model.States.Select(s => Expr.Variable(s.InitialName))]);
    }

    public Model Model { get; }

    /// <summary>The varied inputs, in the order of a <see cref="ScenarioBlock"/>'s input columns.</summary>
    public IReadOnlyList<Expr> Varied { get; }

    /// <summary>Each state's equation, over states, varied inputs and time.</summary>
    public IReadOnlyList<Expr> Rates { get; }

    /// <summary>Each state's initial value, over varied inputs.</summary>
    public IReadOnlyList<Expr> Initial { get; }

    /// <summary>Puts the fixed inputs' values into a formula. A varied input's symbol stays as it is.</summary>
    public Expr Bind(Expr formula) => formula.Substitute(bindings);

    public Expr[] Bind(IReadOnlyList<Expr> formulas) => ExprGraph.Substitute(formulas, bindings);

    /// <summary>The same family with more inputs left symbolic, after those already varied, to differentiate by or move.</summary>
    public ModelFamily AlsoVarying(params IEnumerable<string> inputs) =>
        new(Model, set, [.. Varied.Select(v => v.Name).Union(inputs)]);
}
