using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>
/// Writes a bound formula in the model language, with the model's definitions in place of what they stand for.
/// </summary>
internal sealed class FormulaNames(Scope scope, Definitions definitions)
{
    private readonly Lazy<Dictionary<Expr, string>> names = new(() => definitions.Bound
        .Where(definition => definition.Value.Operands.Length > 0).DistinctBy(definition => definition.Value)
        .ToDictionary(definition => definition.Value, definition => definition.Name));

    /// <summary>The elements of definitions that have been written out, with their formulas.</summary>
    public IEnumerable<(string Name, Expr Value)> Definitions => definitions.Bound;

    public string TextOf(Expr formula) =>
        ExprText.Of(formula, node => names.Value.GetValueOrDefault(node) ?? WrittenName(node));

    /// <summary>
    /// The name of a variable as a formula writes it, with quotes around its labels where they need them.
    /// </summary>
    public string? WrittenName(Expr node) =>
        node.Op == Op.Variable && scope.Resolve(node.Name) is (var named, >= 0 and var element, var atStart)
            ? named.Shape.WrittenNameOf(element) + (atStart ? "(0)" : "")
            : null;
}
