using Sweep.Models.Syntax;
using Sweep.Models.Text;

namespace Sweep.Models.Binding;

/// <summary>
/// Checks that a model's statements fit together: each said once, and each about a state that exists.
/// </summary>
internal sealed class Declarations(Indices indices)
{
    private readonly IndexBinder binder = new(indices);
    private readonly OrderedDictionary<string, Declaration> declared = [];
    private int states;
    private long entries;

    public static Scope Check(SourceText source, IReadOnlyList<Statement> statements, ModelTables tables)
    {
        var mentions = statements.SelectMany(Declaring).ToList();
        if (!mentions.Exists(IsOfState))
        {
            throw Place.Whole(
                source.File,
                "the model has no equations",
                "write one such as dI/dt = beta*S*I - gamma*I, or a flow such as S -> I: beta*S*I");
        }

        CheckCount(mentions.Where(IsOfState), ModelLimits.States, "states");
        var plain = mentions.Where(statement => statement is { Kind: StatementKind.Parameter, Subscripts: [] });
        CheckCount(plain, ModelLimits.Parameters, "parameters");
        var indices = new Indices(statements, tables);
        var declarations = new Declarations(indices);
        var faults = new Faults();
        foreach (var ofName in mentions.GroupBy(statement => statement.Name))
        {
            faults.Try(() => declarations.Declare([.. ofName]));
        }

        var stateNames = mentions.Where(IsOfState).Select(statement => statement.Name).ToHashSet();
        foreach (var ofState in statements.Where(IsAboutState).GroupBy(s => $"{s.Kind} {s.Name}"))
        {
            faults.Try(() => declarations.Describe([.. ofState], stateNames));
        }

        faults.ThrowIfAny();
        tables.CountEntries(declarations.entries, source.At(0));
        return new Scope(declarations.declared, indices, tables, statements);
    }

    /// <summary>The statement itself if it declares a name, or one for each side of a flow.</summary>
    private static IEnumerable<Statement> Declaring(Statement statement) => statement.Kind switch
    {
        StatementKind.Equation or StatementKind.Parameter or StatementKind.Definition => [statement],
        StatementKind.Flow => new[] { statement.From, statement.To }.OfType<Formula>()
            .Select(side => statement with { Name = side.Head!, Place = side.Place, Subscripts = side.OwnSubscripts }),
        _ => [],
    };

    private static bool IsOfState(Statement statement) =>
        statement.Kind is StatementKind.Equation or StatementKind.Flow;

    private static bool IsAboutState(Statement statement) => statement.Kind is StatementKind.InitialValue
        or StatementKind.Infected or StatementKind.NewInfections or StatementKind.DiseaseFreeValue;

    private static void CheckCount(IEnumerable<Statement> statements, int limit, string what)
    {
        var names = statements.DistinctBy(statement => statement.Name).ToList();
        if (names.Count > limit)
        {
            throw TooMany(names[limit].Place, names.Count, limit, what);
        }
    }

    private static InputException TooMany(Place place, double count, int limit, string what) =>
        place.Error($"the model has {Spelling.Count(count)} {what}, more than the limit of {Spelling.Count(limit)}");

    private void Declare(List<Statement> mentions)
    {
        var first = mentions[0];
        var name = first.Name;
        var isState = IsOfState(first);
        var firstLine = first.Place.OnLine;
        if (indices.Contains(name))
        {
            throw first.Place.Error($"'{name}' is already an index", "choose another name for one of them");
        }

        if (mentions.Find(other => IsOfState(other) != isState) is { } unlike)
        {
            throw unlike.Place.Error(
                $"'{name}' is both a state and a value, here and {firstLine}",
                $"write an initial value as {name}(0) = …");
        }

        if (mentions.Find(other => other.Subscripts.Count != first.Subscripts.Count) is { } misshapen)
        {
            throw misshapen.Place.Error(
                $"'{name}' has {Spelling.Count(first.Subscripts.Count, "subscript")} {firstLine}",
                "give it as many on every line");
        }

        if (first.Subscripts.Count > ModelLimits.Subscripts)
        {
            throw ModelLimits.Exceeded(first.Place, ModelLimits.Subscripts, "subscripts on one name");
        }

        List<IndexSet> sets =
            [.. first.Subscripts.Select((_, axis) => SetOf(name, mentions.ConvertAll(each => each.Subscripts[axis])))];
        CheckSize(mentions, sets.Aggregate(1.0, (count, set) => count * set.Count));
        var shape = new IndexedName(name, sets) { IsState = isState };
        var lines = new Lines(mentions.Where(statement => statement.Kind != StatementKind.Flow), shape, binder);
        var missing = lines.FirstMissing;
        if (missing >= 0 && !mentions.Exists(statement => statement.Kind == StatementKind.Flow))
        {
            throw first.Place.Error(
                $"{shape.WrittenNameOf(missing)} has no {(isState ? "equation" : "value")}",
                "add a line for it, or one for all the elements");
        }

        declared[name] = new Declaration(shape, first.Place, lines) { FirstState = states };
        states += isState ? shape.Count : 0;
    }

    private void CheckSize(List<Statement> mentions, double elements)
    {
        var first = mentions[0];
        if (IsOfState(first) && states + elements > ModelLimits.States)
        {
            throw TooMany(first.Place, states + elements, ModelLimits.States, "states or more");
        }

        var isTable = first.Subscripts.Count > 0
            && mentions.Exists(statement => statement.Kind == StatementKind.Parameter);
        if (elements + (isTable ? entries : 0) > ModelLimits.TableEntries)
        {
            throw ModelLimits.Exceeded(first.Place, ModelLimits.TableEntries, "table entries");
        }

        entries += isTable ? (long)elements : 0;
    }

    /// <summary>
    /// The set of one of a name's subscripts: that of its widest index, or a wider one if its lines cover all of that.
    /// With labels alone, it is the smallest set that has the most of them.
    /// </summary>
    private IndexSet SetOf(string name, List<Formula> subscripts)
    {
        var used = indices.MentionedIn(subscripts).Select(index => indices[index]).Distinct().ToList();
        var labels = subscripts.Select(Indices.LabelOf).OfType<string>().ToList();
        labels.RemoveAll(indices.Contains);
        if (used.Count == 1 && labels.TrueForAll(label => used[0].PositionOf(label) >= 0))
        {
            return used[0];
        }

        if (used.Count > 0)
        {
            var covered = used.SelectMany(set => set.Labels).Concat(labels).DistinctBy(IndexSet.KeyOf).ToList();
            bool IsCovered(IndexSet set) => set.Count == covered.Count && Held(set, covered) == set.Count;
            return used.Concat(indices.Sets).FirstOrDefault(IsCovered) ?? used.MaxBy(set => set.Count)!;
        }

        var best = indices.Sets.MaxBy(set => (Held(set, labels), -set.Count));
        return best is not null && Held(best, labels) > 0 ? best : throw subscripts[0].Place.Error(
            $"{Spelling.Quote(FormulaText.Of(subscripts[0]))} is neither an index nor a label of one",
            $"for {name} to have elements, add a line such as index i = young, adult, old");

        static int Held(IndexSet set, List<string> labels) => labels.Count(label => set.PositionOf(label) >= 0);
    }

    private void Describe(List<Statement> statements, HashSet<string> stateNames)
    {
        var first = statements[0];
        var name = first.Name;
        if (!stateNames.Contains(name))
        {
            var advice = Spelling.Suggest(name, stateNames, $"a state needs a flow or an equation, d{name}/dt = …");
            throw first.Place.Error($"'{name}' is not a state", advice);
        }

        if (declared.TryGetValue(name, out var state))
        {
            // 'infected E' covers all the elements of E.
            var isBare = first.Kind == StatementKind.Infected && state.Group is not null;
            state.IsAllInfected |= isBare && statements.RemoveAll(statement => statement.Subscripts.Count == 0) > 0;
            state.About[first.Kind] = new Lines(statements, state.Shape, binder);
        }
    }
}
