using Sweep.Analysis.Reproduction;
using Sweep.Symbolic;
using Sweep.Symbolic.Algebra;

namespace Sweep.Analysis.Formulas;

/// <summary>One attempt to derive a model's formulas, with some of its inputs put equal to others or to zero.</summary>
internal sealed class Derivation
{
    // The terms that R0 may cost, and then the elasticities together. That is a few tenths of a second.
    private const int MaxWork = 250_000;

    private readonly TrialPoints points;
    private readonly IReadOnlyDictionary<Expr, Expr> assumed;
    private readonly FractionField field;
    private readonly SteadyStateElimination elimination;
    private readonly Dictionary<Expr, Expr> steady;

    /// <exception cref="NoFormulaException">The disease-free state has no formula.</exception>
    public Derivation(TrialPoints points, IReadOnlyDictionary<Expr, Expr> assumed)
    {
        this.points = points;
        this.assumed = assumed;
        var system = points.System;
        field = new FractionField([.. points.Family.Varied, .. system.Free], new Budget(MaxWork));
        elimination = new SteadyStateElimination(field, points, Bind(system.Rates), Bind(system.Start));
        steady = elimination.Solve();
        var state = AtSteadyState(system.State);
        Form = new CompactForm(field, SumsOfModel(state), points.PresentValueOf);
        DiseaseFree = Array.ConvertAll(state, Form.Of);
    }

    public CompactForm Form { get; }

    /// <summary>Every state of the model, without infection.</summary>
    public Expr[] DiseaseFree { get; }

    public RadiusFormula FindR0()
    {
        var n = points.System.Infected.Count;
        Fraction[][] Matrix(SparseFormulas entries) => [.. AtSteadyState(entries.Dense()).Chunk(n)];
        var sums = new RouteSums(field, Form, points);
        var radius = new NextGenerationAlgebra(field, sums, Matrix(points.System.F), Matrix(points.System.V)).Radius();
        field.Budget.Left = MaxWork;
        return radius with { Parts = [.. radius.Parts, .. elimination.Roots, (radius.Value, RadiusFormula.OwnName)] };
    }

    private Expr[] Bind(IReadOnlyList<Expr> formulas) =>
        points.Decided(ExprGraph.Substitute(Products.Expand(points.Family.Bind(formulas)), assumed));

    private Fraction[] AtSteadyState(IReadOnlyList<Expr> formulas) =>
        Array.ConvertAll(points.Decided(ExprGraph.Substitute(Bind(formulas), steady)), field.Of);

    /// <summary>
    /// The sums that a reader knows from the model: those typed in it, and each state's rate of leaving.
    /// </summary>
    private List<Polynomial> SumsOfModel(Fraction[] diseaseFree)
    {
        var system = points.System;
        var exits = system.Rates.Zip(system.Free, (rate, state) => rate.Derivative(state));
        var formulas = Bind([.. system.V.Entries, .. system.F.Entries, .. exits]);
        var withStates = ExprGraph.Dependents(formulas, steady.ContainsKey);
        var wholes = ExprGraph.InOrder(formulas)
            .Where(node => node.Op is Op.Multiply or Op.Divide)
            .SelectMany(node => node.Operands.ToArray())
            .Concat(formulas)
            .Where(node => node.Op is Op.Add or Op.Subtract or Op.Negate && !withStates.Contains(node));
        var factors = wholes.Select(field.Of).Concat(diseaseFree).SelectMany(fraction => fraction.Powers.Keys);
        return [.. factors.Where(factor => factor.Terms.Count > 1).Distinct()];
    }
}
