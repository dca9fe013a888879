using Sweep.Models;
using Sweep.Symbolic;
using Sweep.Symbolic.Algebra;

namespace Sweep.Analysis.Formulas;

/// <summary>Writes formulas as text, with names for their long and repeated parts.</summary>
internal sealed class Abbreviations(Model model)
{
    // The names and numbers in a formula that would fill a page.
    private const int MaxLength = 300;

    // The name wanted for each part. An empty one stands for the next of k1, k2 and so on.
    private readonly Dictionary<Expr, string> wanted = [];
    private readonly Dictionary<Expr, string> names = [];
    private readonly List<KeyValuePair<string, string>> definitions = [];
    private int numbered;

    /// <summary>The abbreviations that have been used, each before any that uses it.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Definitions => definitions;

    public void Name(Expr part, string name)
    {
        if (part.Operands.Length > 0)
        {
            wanted.TryAdd(part, name);
        }
    }

    /// <summary>Names those of some sums that are so long, and that the formulas have more than once.</summary>
    public void NameRepeated(IReadOnlyList<Expr> formulas, IEnumerable<Expr> sums, int minLength)
    {
        // The start of a longer sum is no use of it, since a reader does not see it as one.
        var uses = ExprGraph.InOrder(formulas)
            .Where(node => !node.IsSum)
            .SelectMany(node => node.Operands.ToArray())
            .CountBy(operand => operand)
            .ToDictionary();
        var repeated = sums.Where(sum => uses.GetValueOrDefault(sum) > 1);
        foreach (var sum in repeated.OrderBy(sum => CompactForm.LengthOf(sum)))
        {
            if (CompactForm.LengthOf(sum, wanted.ContainsKey) >= minLength)
            {
                Name(sum, "");
            }
        }
    }

    /// <exception cref="FormulaTooLongException">
    /// With the abbreviations that it brings, it would fill a page.
    /// </exception>
    public string Write(Expr formula)
    {
        Func<Expr, bool> IsPartOf(Expr whole) => node => wanted.ContainsKey(node) && !node.Equals(whole);
        double LengthOf(Expr whole) => CompactForm.LengthOf(whole, IsPartOf(whole));

        var fresh = ExprGraph.InOrder([formula], names.ContainsKey).Where(IsPartOf(formula)).ToList();
        if (fresh.Append(formula).Sum(LengthOf) > MaxLength)
        {
            throw new FormulaTooLongException();
        }

        foreach (var part in fresh)
        {
            var text = TextOf(part);
            names[part] = FreeName(wanted[part]);
            definitions.Add(new(names[part], text));
        }

        return TextOf(formula);
    }

    private string TextOf(Expr formula) =>
        ExprText.Of(formula, node => names.GetValueOrDefault(node) ?? model.Names.WrittenName(node));

    private string FreeName(string name)
    {
        var free = name;
        while (free.Length == 0 || model.Scope.Find(free) is not null || names.ContainsValue(free))
        {
            free = name.Length == 0 ? $"k{++numbered}" : free + "_";
        }

        return free;
    }
}
