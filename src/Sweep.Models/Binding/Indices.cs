using Sweep.Models.Syntax;
using Sweep.Models.Text;

namespace Sweep.Models.Binding;

/// <summary>The indices of a model, each with the set that it runs over.</summary>
internal sealed class Indices
{
    private readonly OrderedDictionary<string, IndexSet> sets = [];

    public Indices(IEnumerable<Statement> statements, ModelTables tables) =>
        Faults.Check(statements.Where(s => s.Kind == StatementKind.Index), statement => Declare(statement, tables));

    public IEnumerable<IndexSet> Sets => sets.Values.Distinct();

    public IndexSet this[string index] => sets[index];

    public bool Contains(string? name) => name is not null && sets.ContainsKey(name);

    /// <summary>
    /// The index and the whole number that is added to it, if a formula is like <c>k</c> or <c>k - 1</c>.
    /// </summary>
    public (Reference Index, double Offset)? Shifted(Formula formula) => formula.WithoutBrackets switch
    {
        Reference index when Contains(index.Name) => (index, 0),
        Chain { IsSum: true, Operands: [Reference index, Literal { Value: var by }] } sum
            when Contains(index.Name) && double.IsInteger(by) => (index, sum.Operators[0] == "+" ? by : -by),
        _ => null,
    };

    /// <summary>The indices that formulas mention, each once and in order.</summary>
    public List<string> MentionedIn(params IEnumerable<Formula> formulas) =>
        [.. formulas.SelectMany(f => f.Parts()).OfType<Reference>().Select(r => r.Name).Where(Contains).Distinct()];

    /// <summary>The indices that a formula mentions outside the sums over them.</summary>
    public IEnumerable<string> FreeIn(Formula formula) => formula switch
    {
        Reference index when Contains(index.Name) => [index.Name],
        Invocation { Name: "sum", Arguments: [_, .., var body] } sum =>
            FreeIn(body).Except(sum.Arguments.SkipLast(1).Select(index => index.Head ?? "")),
        _ => formula.Children.SelectMany(FreeIn).Distinct(),
    };

    /// <summary>Every combination of the labels of some indices, with the last running fastest.</summary>
    public IEnumerable<IndexValues> Over(IEnumerable<string> indices, IndexValues outer) =>
        indices.Aggregate<string, IEnumerable<IndexValues>>(
            [outer], (all, index) => all.SelectMany(values => values.Over(index, sets[index])));

    public double Combinations(IEnumerable<string> indices) =>
        indices.Aggregate(1.0, (count, index) => count * sets[index].Count);

    /// <summary>The text of a label, or null if a formula is none.</summary>
    public static string? LabelOf(Formula formula) => formula switch
    {
        Literal literal => literal.Text,
        Prefixed { Operator: "-", Operand: Literal literal } => "-" + literal.Text,
        _ => formula.Word,
    };

    /// <summary>Where a written label stands in a set.</summary>
    public static int PositionOf(string label, IndexSet set, Place place) =>
        set.PositionOf(label) is >= 0 and var position
            ? position
            : throw place.Error(NoLabel(label, set), Choices(label, set));

    public static string NoLabel(string label, IndexSet set) =>
        $"{Spelling.Quote(label)} is not a label of the index {set.Indices[0]}";

    public static string Choices(string label, IndexSet set)
    {
        var all = "its labels are " + Spelling.List(set.Labels.Select(FormulaText.Label));
        return set.Numbers is null ? Spelling.Suggest(label, set.Labels, all) : all;
    }

    private void Declare(Statement statement, ModelTables tables)
    {
        var names = statement.Subscripts.Select(index => index.Head!).ToList();
        var set = new IndexSet(names, statement.Value switch
        {
            Chain range => Range(range),
            Invocation table => tables.Labels(table),
            var list => Listed([.. list.Children], names),
        });
        foreach (var index in statement.Subscripts)
        {
            if (!sets.TryAdd(index.Head!, set))
            {
                throw index.Place.Error($"'{index.Head}' is already an index", "choose another name");
            }

            if (sets.Count > ModelLimits.Indices)
            {
                throw ModelLimits.Exceeded(index.Place, ModelLimits.Indices, "indices");
            }
        }
    }

    private static List<string> Range(Chain range)
    {
        var first = End(range.Operands[0]);
        var last = End(range.Operands[1]);
        if (last < first)
        {
            throw range.Place.Error("this range is empty", "write the lower end first");
        }

        return last - first < ModelLimits.Labels
            ? [.. Enumerable.Range(0, (int)(last - first) + 1).Select(step => Spelling.Number(first + step))]
            : throw ModelLimits.Exceeded(range.Place, ModelLimits.Labels, "labels in one set");

        static double End(Formula end) =>
            Constants.Evaluate(end) is var value && double.IsInteger(value) && Math.Abs(value) <= int.MaxValue
                ? value
                : throw end.Place.Error("an end of a range is a whole number of up to nine digits", "write it as 1..5");
    }

    private static List<string> Listed(List<Formula> items, List<string> indices)
    {
        if (items.Count > ModelLimits.Labels)
        {
            throw ModelLimits.Exceeded(items[0].Place, ModelLimits.Labels, "labels in one set");
        }

        var keys = new HashSet<string>();
        return items.ConvertAll(item => LabelOf(item)?.Trim() switch
        {
            null => throw item.Place.Error(
                "a label that is not a name goes in quotes",
                $"write '{Typography.Bare(FormulaText.Of(item))}', or 1..5 for a range of numbers"),
            var label when ModelTables.FaultOfLabel(label) is { } fault =>
                throw item.Place.Error("this label " + fault),
            var label when item is Reference && indices.Contains(label) =>
                throw item.Place.Error($"'{label}' is both an index and one of its labels", "rename the index"),
            var label when !keys.Add(IndexSet.KeyOf(label)) =>
                throw item.Place.Error($"the label {Spelling.Quote(label)} is listed twice", "list it once"),
            var label => label,
        });
    }
}
