using Sweep.Models.Syntax;
using Sweep.Models.Text;

namespace Sweep.Models.Binding;

/// <summary>The names of a model, and what kind of thing each is.</summary>
internal sealed class Scope
{
    /// <summary>The element of a bare name, which stands for all of them.</summary>
    public const int AllElements = -1;

    private readonly OrderedDictionary<string, Declaration> declarations;
    private readonly HashSet<string> setByEvents;
    private readonly HashSet<string> moving = ["t"];

    public Scope(
        OrderedDictionary<string, Declaration> declarations,
        Indices indices,
        ModelTables tables,
        IEnumerable<Statement> statements)
    {
        this.declarations = declarations;
        Indices = indices;
        Tables = tables;
        setByEvents = [.. statements.SelectMany(s => s.Event?.Assignments ?? []).Select(pair => pair.Target.Head!)];
        FindMoving();
    }

    public Indices Indices { get; }

    public ModelTables Tables { get; }

    /// <summary>The declarations, in the order in which their names first appear.</summary>
    public IEnumerable<Declaration> Declarations => declarations.Values;

    public Declaration? Find(string? name) => name is null ? null : declarations.GetValueOrDefault(name);

    /// <summary>What a name such as <c>beta</c>, <c>N[old]</c> or <c>I['75+'](0)</c> stands for, if anything.</summary>
    public (Declaration Named, int Element, bool AtStart)? Resolve(string typed)
    {
        var name = Typography.Bare(typed).Trim();
        var atStart = name.EndsWith("(0)", StringComparison.Ordinal);
        var parts = name[..^(atStart ? "(0)".Length : 0)].Split('[', 2);
        return (Find(parts[0]), parts) switch
        {
            ({ } named, [_]) => (named, named.Group is null ? 0 : AllElements, atStart),
            ({ Group: { } group } named, [_, [.. var labels, ']']]) when group.Find(labels) is >= 0 and var element =>
                (named, element, atStart),
            _ => null,
        };
    }

    public StatementKind? KindOf(string name) => Find(name)?.Kind;

    public bool IsSetByEvent(string name) => setByEvents.Contains(name);

    /// <summary>Whether a name is time, a state, or a definition that uses one of them.</summary>
    public bool Moves(string name) => moving.Contains(name);

    /// <summary>Whether a call is a name of the model with its time, as <c>I(t)</c> is.</summary>
    public bool IsPresentValue(Invocation call) => call.IsAtTime && MayBeOwnName(call)
        && KindOf(call.Name) is StatementKind.Equation or StatementKind.Definition;

    /// <summary>Whether a call is the value at the start of a state, or of a parameter that events set.</summary>
    public bool IsInitialValue(Invocation call) => call.IsAtStart && MayBeOwnName(call) && Find(call.Name) switch
    {
        { Kind: StatementKind.Equation } => true,
        { Kind: StatementKind.Parameter, Group: null } => IsSetByEvent(call.Name),
        _ => false,
    };

    /// <summary>The first name in a formula that changes with time, if any.</summary>
    public Reference? FirstMovingPart(Formula formula) => NamesReadBy(formula).FirstOrDefault(part => Moves(part.Name));

    public InputException Undefined(Formula formula, IEnumerable<string> alsoKnown)
    {
        var name = formula.Head!;
        var labelled = Indices.Sets.FirstOrDefault(set => set.PositionOf(name) >= 0);
        var suggestion = name switch
        {
            "e" => "write exp(x) for a power of e",
            "π" => "write pi() for the number",
            _ when Functions.Contains(name) => "the function is written " + Functions.Usage(name),
            _ when labelled is not null =>
                $"a label is a subscript, or is compared with an index, as in {labelled.Indices[0]} == {name}",
            _ when Factors(name) is { } product => $"to multiply, write '{product}'",
            _ => Spelling.Suggest(
                name, declarations.Keys.Concat(alsoKnown), $"give it a value in the model, such as {name} = 0.1"),
        };
        return formula.Place.Error($"'{name}' is not defined", suggestion);
    }

    private static bool MayBeOwnName(Invocation call) => Functions.YieldsToOwnName(call.Name);

    /// <summary>
    /// The names whose present values a formula reads. The t of N(t) is only notation: whether N moves is up to N.
    /// </summary>
    private IEnumerable<Reference> NamesReadBy(Formula formula) => formula switch
    {
        Reference or Subscripted { AtStart: false } => [new(formula.Place, formula.Head!)],
        Invocation call when IsPresentValue(call) => [new(call.Place, call.Name)],
        Invocation { Name: "series" or "steps", Arguments.Count: 3 } => [new(formula.Place, "t")],
        Invocation { Name: "series" or "steps", Arguments: [_, _, _, var time] } => NamesReadBy(time),
        Subscripted or Invocation { Name: "table" } => [],
        Chain { IsComparison: true } comparison when comparison.Operands.Any(IsIndexOverWords) => [],
        _ => formula.Children.SelectMany(NamesReadBy),
    };

    private bool IsIndexOverWords(Formula formula) =>
        Indices.Shifted(formula) is var (index, _) && Indices[index.Name].Numbers is null;

    private void FindMoving()
    {
        var readers = (
            from declaration in declarations.Values
            where declaration.Kind == StatementKind.Definition
            from line in declaration.Lines.All
            from read in NamesReadBy(line.Statement.Value)
            select new { Read = read.Name, Reader = declaration.Name }).ToLookup(use => use.Read, use => use.Reader);
        moving.UnionWith(declarations.Values.Where(d => d.Shape.IsState).Select(state => state.Name));
        var pending = new Queue<string>(moving);
        while (pending.TryDequeue(out var name))
        {
            foreach (var reader in readers[name].Where(moving.Add))
            {
                pending.Enqueue(reader);
            }
        }
    }

    /// <summary>Spells a word as a product of known names, since papers print βSI for β*S*I.</summary>
    private string? Factors(string word)
    {
        var products = new string?[word.Length + 1];
        for (var start = word.Length - 1; start >= 0; start--)
        {
            for (var end = word.Length; end > start && products[start] is null; end--)
            {
                if ((end == word.Length || products[end] is not null) && declarations.ContainsKey(word[start..end]))
                {
                    products[start] = end == word.Length ? word[start..] : $"{word[start..end]}*{products[end]}";
                }
            }
        }

        return products[0];
    }
}
