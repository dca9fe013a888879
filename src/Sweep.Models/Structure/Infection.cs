using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>A state as its lines give it, before anything is inferred.</summary>
/// <param name="Shape">The name that it is an element of.</param>
/// <param name="Element">Its number within that name.</param>
internal sealed record StatedState(IndexedName Shape, int Element)
{
    public Expr Symbol { get; } = Expr.Variable(Shape.NameOf(Element));

    public bool IsInfected { get; init; }

    /// <summary>The right side of its <c>new</c> line, if it has one.</summary>
    public Expr? NewInfections { get; init; }
}

/// <summary>
/// The infected states and new infections of a model: what it states, completed by what its flows show.
/// </summary>
internal sealed class Infection
{
    private readonly IReadOnlyList<StatedState> states;
    private readonly Func<Expr, string> textOf;
    private readonly Lazy<TermMatching> matching;
    private readonly Lazy<Drivers> drivers;
    private readonly List<Movement> inferredFlows = [];
    private readonly bool statesInfected;
    private readonly bool statesNew;

    /// <param name="states">The states.</param>
    /// <param name="written">The flows, and the terms of equations as flows with one end.</param>
    /// <param name="valueOf">The declared value of a variable that is no state.</param>
    /// <param name="textOf">The text of a formula, with the model's names for its parts.</param>
    public Infection(
        IReadOnlyList<StatedState> states,
        IReadOnlyList<Movement> written,
        Func<Expr,
        double> valueOf,
        Func<Expr,
        string> textOf)
    {
        this.states = states;
        this.textOf = textOf;
        Symbols = [.. states.Select(state => state.Symbol)];
        matching = new(() => new TermMatching(Symbols, written, valueOf, state => states[state].IsInfected));
        drivers = new(() => new Drivers(Symbols, matching.Value.Movements.Select(movement => movement.Rate), valueOf));
        Infected = StateSet.Of(Enumerable.Range(0, states.Count).Where(state => states[state].IsInfected));
        var entered = StateSet.Of(
            Enumerable.Range(0, states.Count).Where(state => states[state].NewInfections is not null));
        statesInfected = !Infected.IsEmpty;
        statesNew = !entered.IsEmpty;
        if (!statesInfected)
        {
            var (candidates, isSure) = new InfectedStates(Symbols, matching.Value, drivers.Value).Find();

            // A 'new' line settles a doubt, if it is about one of the candidates alone.
            var fitting = candidates.FindAll(candidate => (entered - candidate).IsEmpty);
            Candidates = statesNew ? fitting : candidates;
            Infected = Candidates.Count > 0 && (isSure || statesNew) ? Candidates[0] : default;
        }

        if (!statesNew && !Infected.IsEmpty)
        {
            inferredFlows = Structure.NewInfections.Among(Symbols, Infected, matching.Value, drivers.Value);
        }

        if (!statesInfected && !statesNew && inferredFlows.Count == 0)
        {
            Infected = default;
        }

        var inferred = inferredFlows.ToLookup(flow => flow.To, flow => flow.Rate);
        NewInfections = [.. states.Select((state, number) => state.NewInfections ?? Expr.Sum(inferred[number]))];
    }

    public IReadOnlyList<Expr> Symbols { get; }

    public StateSet Infected { get; }

    /// <summary>The new infections of each state.</summary>
    public IReadOnlyList<Expr> NewInfections { get; }

    /// <summary>Whether there are infected states and new infections, as R0 needs.</summary>
    public bool IsKnown => !Infected.IsEmpty && (statesNew || inferredFlows.Count > 0);

    public bool IsInferred => IsKnown && !(statesInfected && statesNew);

    /// <summary>The flows as written, with the terms of equations matched.</summary>
    public IReadOnlyList<Movement> Movements => matching.Value.Movements;

    private List<StateSet> Candidates { get; } = [];

    /// <summary>The flows that bring new infections.</summary>
    public HashSet<Movement> InfectingFlows() => [.. statesNew
        ? Structure.NewInfections.Among(
            Symbols, Infected, matching.Value, drivers.Value).Where(flow => !NewInfections[flow.To].IsZero)
        : inferredFlows];

    public IEnumerable<Diagnostic> NearMisses() => new NearMisses(Symbols, Infected, matching.Value, textOf).Find();

    public Inference Describe()
    {
        var sentences = new List<string>();
        var lines = new List<string>();
        if (!statesInfected)
        {
            sentences.Add(
                $"The infected states were inferred, as those that infection enters or that lead on to infecting "
                    + $"others: {Spelling.List(Names(Infected))}.");
            lines.Add(LineOf(Infected));
        }

        if (!statesNew)
        {
            var routes = inferredFlows.Select(
                flow => (flow.IsTransfer ? $"from {states[flow.From].Shape.Name} to " : "into ")
                    + states[flow.To].Shape.Name);
            sentences.Add($"New infections were inferred to be the flows {Spelling.List(routes.Distinct())}.");
            lines.AddRange(NewLines());
        }

        return new Inference(sentences, lines);
    }

    /// <summary>Which lines to add, where infection is not known.</summary>
    public string Advice()
    {
        var example = states[(Infected | Candidates.FirstOrDefault()).Members.Concat(
            Enumerable.Range(0, states.Count).Where(
                state => states[state].NewInfections is not null)).FirstOrDefault(-1) is >= 0 and var first
                ? first
                : 0];
        var name = Infected.IsEmpty && Candidates.Count == 0 && !statesNew
            ? "I"
            : example.Shape.WrittenNameOf(example.Element);
        var newLine = $"a line that gives the new infections in a state's equation, such as 'new {name} = beta*S*I'";
        if (statesInfected)
        {
            return "no flow enters the infected states by contact, so add " + newLine;
        }

        return Candidates.Count > 0
            ? "its equations leave that in doubt, so add a line that lists the infected states: "
                + string.Join(" or ", Candidates.Select(set => $"'{LineOf(set)}'"))
            : $"add a line that lists the infected states, such as 'infected {name}'"
                + (statesNew ? "" : ", and " + newLine);
    }

    private string LineOf(StateSet infected) => "infected " + string.Join(", ", Names(infected));

    /// <summary>The names of some states, with one bare name for all the elements of an indexed state.</summary>
    private IEnumerable<string> Names(StateSet set) =>
        set.Members.Select(number => states[number]).GroupBy(state => state.Shape)
        .SelectMany(
            name => name.Count() == name.Key.Count
                ? [name.Key.Name]
                : name.Select(state => state.Shape.WrittenNameOf(state.Element)));

    /// <summary>
    /// The <c>new</c> lines: with the model's own indices where that says the same, and else element by element.
    /// </summary>
    private IEnumerable<string> NewLines()
    {
        var entered = inferredFlows.GroupBy(flow => flow.To).OrderBy(flows => flows.Key)
            .Select(flows => (State: flows.Key, General: GeneralLine(states[flows.Key].Shape, [.. flows]))).ToList();
        var clashing = entered.Select(line => line.General).Distinct().CountBy(line => line?.Left ?? "")
            .Where(left => left.Value > 1).ToDictionary();
        return entered.Select(line => line.General is var (left, right) && !clashing.ContainsKey(left)
            ? $"new {left} = {right}"
            : $"new {states[line.State].Shape.WrittenNameOf(states[line.State].Element)} = "
                + $"{textOf(NewInfections[line.State])}").Distinct();
    }

    private static (string Left, string Right)? GeneralLine(IndexedName shape, List<Movement> flows)
    {
        var subscripts = FormulaText.Of(flows[0].Subscripts);
        var isGeneral = flows.TrueForAll(
            flow => flow.Written is not null && FormulaText.Of(flow.Subscripts) == subscripts)
            && !flows[0].Subscripts.Any(subscript => subscript is Chain);
        var terms = flows.DistinctBy(
            flow => flow.Written!, ReferenceEqualityComparer.Instance).Select(flow => flow switch
        {
            { SourceIndices: [_, ..] indices } => $"sum({string.Join(", ", indices)}, {FormulaText.Of(flow.Written!)})",
            { Written: Chain { IsSum: false, IsProduct: false } condition } => $"({FormulaText.Of(condition)})",
            _ => FormulaText.Of(flow.Written!),
        });
        return isGeneral
            ? (shape.Sets.Count == 0 ? shape.Name : $"{shape.Name}[{subscripts}]", string.Join(" + ", terms))
            : null;
    }
}
