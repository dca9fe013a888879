using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>
/// Binds formulas in which indices stand at given labels. By itself it knows no other names, as in a subscript.
/// </summary>
internal class IndexBinder(Indices indices) : Binder
{
    private const string SumForm = "sum(j, x) to add x over the index j, or sum(I) to add all the elements of I";

    private long symbolsRead;

    /// <summary>The one refusal that every line gets after the limit, so that it is shown once.</summary>
    private InputException? tooLong;

    public Indices Indices => indices;

    protected IndexValues Values { get; private set; } = IndexValues.None;

    /// <summary>How many parts of formulas are being bound, one within another.</summary>
    public int Depth { get; private set; }

    // In if(k > 1, E[k - 1], 0), the element before the first must not be asked for.
    protected override bool SkipsSettledParts => !Values.IsEmpty;

    public sealed override Expr Bind(Formula formula)
    {
        Spend(1, formula.Place);
        Depth++;
        try
        {
            return base.Bind(formula);
        }
        finally
        {
            Depth--;
        }
    }

    public Expr Bind(Formula formula, IndexValues values)
    {
        var outer = Values;
        Values = values;
        try
        {
            return Bind(formula);
        }
        finally
        {
            Values = outer;
        }
    }

    /// <summary>Where a subscript stands in a set; -1 if an offset or arithmetic takes it outside.</summary>
    public int PositionOf(Formula subscript, IndexSet set, IndexValues values)
    {
        if (indices.Shifted(subscript) is var (index, offset))
        {
            var value = ValueOf(index, values);
            var position = value.Set == set ? value.Position : set.PositionOf(value.Label);
            if (position >= 0 || value.Set.Numbers is null)
            {
                return position >= 0 && position + offset >= 0 && position + offset < set.Count
                    ? position + (int)offset
                    : -1;
            }
        }
        else if (Indices.LabelOf(subscript) is { } label)
        {
            return Indices.PositionOf(label, set, subscript.Place);
        }
        else if (set.Numbers is null)
        {
            throw subscript.Place.Error(
                "a subscript is an index, an index plus or minus a whole number, or a label",
                "a label that is not a name goes in quotes, as in '20-24'");
        }

        return set.PositionOf(Spelling.Number(new IndexBinder(indices).Bind(subscript, values).Value));
    }

    /// <summary>The element that subscripts name; -1 if they leave their set.</summary>
    public int FindElement(IndexedName shape, Formula written, IndexValues values)
    {
        var subscripts = written.OwnSubscripts;
        CheckSubscripts(shape, subscripts.Count, written.Place);
        Span<int> positions = stackalloc int[subscripts.Count];
        for (var axis = 0; axis < positions.Length; axis++)
        {
            positions[axis] = PositionOf(subscripts[axis], shape.Sets[axis], values);
        }

        return positions.Contains(-1) ? -1 : shape.ElementAt(positions);
    }

    public int ElementOf(IndexedName shape, Formula written, IndexValues values) =>
        FindElement(shape, written, values) is >= 0 and var element ? element : throw Outside(written, values);

    public static InputException Outside(Formula written, IndexValues values) => written.Place.Error(
        $"{FormulaText.Of(written)} is outside its set" + (values.IsEmpty ? "" : $" where {values}"),
        values.IsEmpty ? "" : "give that element a line of its own, or leave it out with if(…)");

    public static void CheckSubscripts(IndexedName shape, int count, Place place)
    {
        if (count == shape.Sets.Count)
        {
            return;
        }

        var name = shape.Name;
        if (shape.Sets.Count == 0)
        {
            throw place.Error($"'{name}' has no index", $"remove the subscript or, to multiply, write '{name}*['");
        }

        var indices = shape.Sets.Select(
            (set, axis) => set.Indices[Math.Min(shape.Sets.Take(axis).Count(set.Equals), set.Indices.Count - 1)]);
        throw place.Error(
            $"'{name}' takes {Spelling.Count(shape.Sets.Count, "subscript")}",
            $"write {name}[{string.Join(", ", indices)}]" + (count == 0 ? $", or sum({name}) for the total" : ""));
    }

    /// <summary>Counts work, so that a model whose indices multiply without measure is refused soon.</summary>
    public void Spend(double symbols, Place place)
    {
        symbolsRead += (long)Math.Min(symbols, int.MaxValue);
        if (symbolsRead > ModelLimits.ExpandedSymbols)
        {
            throw tooLong ??= ModelLimits.Exceeded(
                place, ModelLimits.ExpandedSymbols, "symbols with its indices written out", "use fewer labels or sums");
        }
    }

    protected override Expr BindName(Reference reference)
    {
        if (!indices.Contains(reference.Name))
        {
            throw reference.Place.Error(
                $"'{reference.Name}' is not an index", "a subscript has only indices, labels and numbers");
        }

        var value = ValueOf(reference, Values);
        return value.Set.Numbers?[value.Position] ?? throw reference.Place.Error(
            $"the labels of '{reference.Name}' are not numbers",
            $"compare it with a label or an index, as in {reference.Name} == {FormulaText.Label(value.Label)}");
    }

    protected override Expr BindCall(Invocation call) => throw NotAFunction(call, Functions.Names);

    /// <summary>Indices and labels are compared by their order in their set.</summary>
    protected override Expr[] BindComparands(Chain comparison)
    {
        var operands = comparison.Operands;
        var set = operands.Select(indices.Shifted).OfType<(Reference Index, double)>()
            .Select(shifted => indices[shifted.Index.Name]).MaxBy(each => each.Count);
        var areOfOneSet = operands.All(
            operand => operand is Quoted || (indices.Contains(operand.Word) && indices[operand.Word!] == set));
        if (set is null || (set.Numbers is not null && !areOfOneSet))
        {
            return base.BindComparands(comparison);
        }

        return [.. operands.Select(operand => Expr.Constant(indices.Shifted(operand) is var (index, offset)
            ? Indices.PositionOf(ValueOf(index, Values).Label, set, index.Place) + offset
            : PositionOf(operand.WithoutBrackets, set, Values)))];
    }

    /// <summary>The indices that a call of <c>sum</c> adds over.</summary>
    protected List<string> SummedIndices(Invocation sum)
    {
        var summed = sum.Arguments.SkipLast(1).ToList();
        if (summed.Count == 0)
        {
            throw sum.Place.Error("this sum does not say what it adds over", "write " + SumForm);
        }

        return summed.Find(index => index is not Reference || !indices.Contains(index.Head)) is { } other
            ? throw other.Place.Error("expected an index", "write " + SumForm)
            : [.. summed.Select(index => index.Head!).Distinct()];
    }

    private static IndexValues ValueOf(Reference index, IndexValues values) =>
        values.Find(index.Name) ?? throw index.Place.Error(
            $"the index '{index.Name}' is not on the left of this line or in a sum",
            $"to add over it, write sum({index.Name}, …)");
}
