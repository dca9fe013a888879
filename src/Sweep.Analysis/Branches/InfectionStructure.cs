using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Graphs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Branches;

/// <summary>
/// What the form of a model's terms tells of its equilibria, whatever the values of its varied inputs.
/// </summary>
internal sealed class InfectionStructure
{
    private readonly ModelFamily family;
    private readonly Expr[] symbols;
    private readonly HashSet<Expr> states;
    private readonly bool[] isInfected;
    private readonly int[] infected;
    private readonly Dictionary<Expr, Expr> noInfection;

    public InfectionStructure(ModelFamily family, Expr[] symbols, bool[] isInfected, Expr[] rates, Expr[] newInfections)
    {
        this.family = family;
        this.symbols = symbols;
        this.isInfected = isInfected;
        states = [.. symbols];
        infected = [.. Enumerable.Range(0, symbols.Length).Where(i => isInfected[i])];
        noInfection = infected.ToDictionary(i => symbols[i], _ => Expr.Zero);

        var entering = family.Bind(Switches.JustInside(newInfections, symbols));
        var firstOrder = ExprGraph.Substitute(
            Calculus.DirectionalDerivatives(entering, infected.ToDictionary(i => symbols[i], _ => Expr.One)),
            noInfection);
        IsEntry = [.. (firstOrder.All(change => change.IsZero) ? entering : firstOrder)
            .Select(formula => !formula.IsZero)];
        HasHigherOrderEntries = entering.Zip(firstOrder).Any(entry => !entry.First.IsZero && entry.Second.IsZero);

        var bound = family.Bind(rates);
        var transfers = family.Bind(
            [.. rates.Zip(newInfections, (rate, entry) =>
                Expr.Sum(Terms.Of(rate - entry).Select(term => term.Count * term.Node)))]);
        HasPassiveHosts = AreHostsPassive(bound);
        Decays = AreDecaying(transfers);
        HasOneBranch = HasPassiveHosts
            && Decays
            && !HasHigherOrderEntries
            && !Switches.Jump(bound, states)
            && HasOneForce(entering, transfers);
    }

    /// <summary>
    /// Whether new infections enter each state. Those that need two infected, as a second infection does, play no part
    /// in any threshold, so they count only where there are no others.
    /// </summary>
    public bool[] IsEntry { get; }

    public bool HasHigherOrderEntries { get; }

    /// <summary>
    /// Whether the uninfected have one steady state without infection, and none of them breeds or preys.
    /// </summary>
    public bool HasPassiveHosts { get; }

    /// <summary>Whether the infected die away without new infections, which a reservoir that breeds does not.</summary>
    public bool Decays { get; }

    /// <summary>
    /// Whether one number, the force of infection, settles every state. The endemic equilibria then form a single curve
    /// that starts at the threshold, and no other search is needed.
    /// </summary>
    public bool HasOneBranch { get; }

    private bool AreHostsPassive(Expr[] rates)
    {
        Expr[] hosts = [.. symbols.Where((_, i) => !isInfected[i])];
        Expr[] hostRates = [.. rates.Where((_, i) => !isInfected[i])];
        var terms = hostRates
            .SelectMany(Terms.Of)
            .Select(term => term.Count * term.Node)
            .Where(term => ExprGraph.Variables(term).Overlaps(hosts));
        return IsAffine(ExprGraph.Substitute(hostRates, noInfection)) && IsAffine(Gains([.. terms]));
    }

    // They do so either as V says, or down a chain in which no state feeds itself.
    private bool AreDecaying(Expr[] transfers)
    {
        if (IsAffine([.. infected.Select(i => transfers[i])]))
        {
            return true;
        }

        var sources = Array.ConvertAll(infected, i => Sources(transfers, i));
        var alone = infected.Select((i, k) =>
            transfers[i].Substitute(noInfection.Where(other => sources[k].Contains(other.Key)).ToDictionary()));
        return Gains([.. alone]).Length == 0
            && IsAcyclic(Reachability.Links(infected.Length, (i, j) => sources[i].Contains(symbols[infected[j]])));
    }

    // Every cycle of infection passes through one entry, or all entries share one force, whatever the mix of infected.
    private bool HasOneForce(Expr[] entering, Expr[] transfers)
    {
        var entries = infected.Where(i => IsEntry[i]).ToArray();
        var jacobian = Calculus.Jacobian([.. entries.Select(i => entering[i])], [.. noInfection.Keys]);
        var f = ExprGraph.Substitute([.. jacobian.SelectMany(row => row)], noInfection);
        var rows = Arbitrary.Evaluate(f, _ => Arbitrary.SmallShare).Chunk(Math.Max(infected.Length, 1)).ToArray();
        var first = rows.FirstOrDefault([]);
        bool IsInProportion(double[] row) => row
            .Zip(first, (entry, model) => (Own: entry * first.Sum(), Due: model * row.Sum()))
            .All(entry => TermSizes.IsRounding(entry.Own - entry.Due, Math.Abs(entry.Own)));

        var sources = Array.ConvertAll(infected, i => Sources(transfers, i));
        var moves = Reachability.Links(infected.Length, (i, j) => sources[i].Contains(symbols[infected[j]]));
        var lineages = Array.ConvertAll(entries, entry =>
        {
            var reached = Array.ConvertAll(infected, i => i == entry);
            Reachability.Spread(moves, reached);
            return reached;
        });
        var infects = Reachability.Links(entries.Length, (i, j) =>
            rows[i].Where((_, k) => lineages[j][k]).Any(entry => entry != 0));
        bool BreaksEveryCycle(int cut) =>
            IsAcyclic([.. infects.Select((isLink, at) => isLink && at / entries.Length != cut)]);
        return entries.Length > 0
            && (rows.All(IsInProportion) || Enumerable.Range(0, entries.Length).Any(BreaksEveryCycle));
    }

    private static bool IsAcyclic(bool[] links)
    {
        var n = (int)Math.Sqrt(links.Length);
        return Enumerable.Range(0, n).All(i => !links[i * (n + 1)]) && Reachability.Blocks(links).Count == n;
    }

    // The variables that can fill a state when it is empty.
    private HashSet<Expr> Sources(Expr[] transfers, int state) =>
        ExprGraph.Variables(transfers[state].Substitute(new Dictionary<Expr, Expr> { [symbols[state]] = Expr.Zero }));

    // The formulas that are not sure to be zero or negative.
    private Expr[] Gains(Expr[] formulas)
    {
        var bounds = Interval.Of(formulas, variable =>
            states.Contains(variable) ? Interval.NonNegative : RangeOf(variable));
        return Array.FindAll(formulas, formula => bounds[formula].High > 0);
    }

    // A parameter whose value is a share is taken to stay one, since (1 − efficacy) seldom has a declared range.
    private Interval RangeOf(Expr input)
    {
        if (family.Model.Inputs.Find(input.Name) is not { } declared)
        {
            return Interval.Any;
        }

        var isShare = family.Model.Inputs.ValueOf(input.Name) is >= 0 and <= 1;
        return new Interval(declared.Minimum, isShare ? Math.Min(declared.Maximum, 1) : declared.Maximum);
    }

    private bool IsAffine(Expr[] formulas)
    {
        var direction = symbols.ToDictionary(state => state, state => Expr.Variable("#d" + state.Name));
        return SteadyStateSystem.IsAffineIn(symbols, formulas, Calculus.DirectionalDerivatives(formulas, direction));
    }
}
